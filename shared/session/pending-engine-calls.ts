import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { tooLarge } from "../guard/limits.ts";
import { engineCallOpening, Request } from "../protocol/engine-calls.ts";
import { enterNumbered, readHeader } from "../protocol/incoming.ts";
import { readError } from "../protocol/raw-value.ts";
import { addUses } from "../value/handles.ts";
import type { CallStreams, Pipeline } from "./streams.ts";
import type { Outbox } from "./write-batcher.ts";

/** The engine's answer to an engine call: pipeline data, or another variant and its payload. */
export type EngineAnswer = Pipeline | { readonly kind: "Other"; readonly payload: Cursor };

/** A callback and no promise, since it must also run while a handler keeps the thread. */
export type OnAnswer = (outcome: EngineAnswer | Error) => void;

/** The engine calls that have no answer yet. */
export class Questions {
  readonly open = new Map<number, { readonly streams: CallStreams; readonly onAnswer: OnAnswer }>();
  private readonly outbox: Outbox;
  private nextId = 0;

  constructor(outbox: Outbox) {
    this.outbox = outbox;
  }

  /** A stream in the answer joins `streams`. */
  ask(callId: number, request: Writer, streams: CallStreams, onAnswer: OnAnswer): void {
    const id = this.nextId++;
    this.open.set(id, { streams, onAnswer });
    this.outbox.send(engineCallOpening(callId, id));
    this.outbox.send(request);
    if (request instanceof Request) addUses(request.tokens);
  }

  onAnswer(frame: Cursor, isOversized: boolean): void {
    const id = enterNumbered(frame);
    const question = this.open.get(id);
    this.open.delete(id);
    question?.onAnswer(isOversized ? tooLarge("The engine's answer") : readAnswer(frame, question.streams));
  }

  isAsking(streams: CallStreams): boolean {
    return this.open.values().some((question) => question.streams === streams);
  }

  /** Fails one call's questions now. They stay open, since a stream in an answer must still be dropped. */
  abandon(streams: CallStreams, error: Error): void {
    for (const [id, question] of this.open) {
      if (question.streams !== streams) continue;
      this.open.set(id, { streams, onAnswer: () => undefined });
      question.onAnswer(error);
    }
  }

  failAll(error: Error): void {
    const questions = [...this.open.values()];
    this.open.clear();
    for (const { onAnswer } of questions) onAnswer(error);
  }
}

function readAnswer(frame: Cursor, streams: CallStreams): EngineAnswer | Error {
  try {
    const kind = frame.variant();
    if (kind === "Error") return readError(frame);
    return kind === "PipelineData" ? streams.receive(readHeader(frame)) : { kind: "Other", payload: frame };
  } catch (error) {
    return error as Error;
  }
}
