import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { tooLarge } from "../guard/limits.ts";
import { EngineRequest, engineCallPrefix } from "../protocol/engine-calls.ts";
import { enterWithId, readHeader } from "../protocol/incoming.ts";
import { readError } from "../protocol/raw-value.ts";
import type { HandleTable } from "./handle-table.ts";
import type { CallStreams, PipelineData } from "./streams.ts";
import type { WriteBatcher } from "./write-batcher.ts";

/** The engine's answer to an engine call: pipeline data, or another variant and its payload. */
export type EngineCallResponse = PipelineData | { readonly kind: "Other"; readonly payload: Cursor };

/** A callback and no promise, since it must also run while a handler keeps the thread. */
export type ResponseCallback = (outcome: EngineCallResponse | Error) => void;

/** The engine calls that have no answer yet. */
export class PendingEngineCalls {
  readonly byId = new Map<number, { readonly streams: CallStreams; readonly onAnswer: ResponseCallback }>();
  private readonly outbox: WriteBatcher;
  private readonly handles: HandleTable;
  private nextId = 0;

  constructor(outbox: WriteBatcher, handles: HandleTable) {
    this.handles = handles;
    this.outbox = outbox;
  }

  /** A stream in the answer joins `streams`. */
  send(callId: number, request: Writer, streams: CallStreams, onAnswer: ResponseCallback): void {
    const id = this.nextId++;
    this.byId.set(id, { streams, onAnswer });
    this.outbox.send(engineCallPrefix(callId, id));
    this.outbox.send(request);
    if (request instanceof EngineRequest) this.handles.retain(request.tokens);
  }

  receive(frame: Cursor, isOversized: boolean): void {
    const id = enterWithId(frame);
    const question = this.byId.get(id);
    this.byId.delete(id);
    question?.onAnswer(isOversized ? tooLarge("The engine's answer") : readAnswer(frame, question.streams));
  }

  hasPending(streams: CallStreams): boolean {
    return this.byId.values().some((question) => question.streams === streams);
  }

  /** Fails one call's questions now. They stay open, since a stream in an answer must still be dropped. */
  abandon(streams: CallStreams, error: Error): void {
    for (const [id, question] of this.byId) {
      if (question.streams !== streams) continue;
      this.byId.set(id, { streams, onAnswer: () => undefined });
      question.onAnswer(error);
    }
  }

  failAll(error: Error): void {
    const questions = [...this.byId.values()];
    this.byId.clear();
    for (const { onAnswer } of questions) onAnswer(error);
  }
}

function readAnswer(frame: Cursor, streams: CallStreams): EngineCallResponse | Error {
  try {
    const kind = frame.variant();
    if (kind === "Error") return readError(frame);
    return kind === "PipelineData" ? streams.receive(readHeader(frame)) : { kind: "Other", payload: frame };
  } catch (error) {
    return error as Error;
  }
}
