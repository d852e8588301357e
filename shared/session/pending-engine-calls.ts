import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { sizeLimitError } from "../guard/limits.ts";
import { EngineRequest, engineCallPrefix } from "../protocol/engine-calls.ts";
import { enterWithId, readHeader } from "../protocol/incoming.ts";
import { readError } from "../protocol/raw-value.ts";
import type { HandleTable } from "./handle-table.ts";
import type { CallStreams, PipelineData } from "./streams.ts";
import type { WriteBatcher } from "./write-batcher.ts";

/** The response to an engine call: pipeline data, or the payload of any other variant. */
export type EngineCallResponse = PipelineData | { readonly kind: "Other"; readonly payload: Cursor };

/** A callback rather than a promise, because it must also run while a handler blocks the event loop. */
export type ResponseCallback = (outcome: EngineCallResponse | Error) => void;

/** Matches the engine's responses to the engine calls that are waiting for them. */
export class PendingEngineCalls {
  readonly byId = new Map<number, { readonly streams: CallStreams; readonly onResponse: ResponseCallback }>();
  private readonly batcher: WriteBatcher;
  private readonly handles: HandleTable;
  private nextId = 0;

  constructor(batcher: WriteBatcher, handles: HandleTable) {
    this.handles = handles;
    this.batcher = batcher;
  }

  /** If the response is a stream, it is added to `streams`, which also identifies the call that sent the request. */
  send(callId: number, request: Writer, streams: CallStreams, onResponse: ResponseCallback): void {
    const id = this.nextId++;
    this.byId.set(id, { streams, onResponse });
    this.batcher.send(engineCallPrefix(callId, id));
    this.batcher.send(request);
    if (request instanceof EngineRequest) this.handles.retain(request.tokens);
  }

  receive(frame: Cursor, isOversized: boolean): void {
    const id = enterWithId(frame);
    const pending = this.byId.get(id);
    this.byId.delete(id);
    pending?.onResponse(isOversized ? sizeLimitError("The engine's response") : readResponse(frame, pending.streams));
  }

  hasPending(streams: CallStreams): boolean {
    return this.byId.values().some((pending) => pending.streams === streams);
  }

  /**
   * Fails one call's engine calls now. Their entries remain, since a stream in a late response must still be dropped.
   */
  abandon(streams: CallStreams, error: Error): void {
    for (const [id, pending] of this.byId) {
      if (pending.streams !== streams) continue;
      this.byId.set(id, { streams, onResponse: () => undefined });
      pending.onResponse(error);
    }
  }

  failAll(error: Error): void {
    const allPending = [...this.byId.values()];
    this.byId.clear();
    for (const { onResponse } of allPending) onResponse(error);
  }
}

function readResponse(frame: Cursor, streams: CallStreams): EngineCallResponse | Error {
  try {
    const kind = frame.variant();
    if (kind === "Error") return readError(frame);
    return kind === "PipelineData" ? streams.receive(readHeader(frame)) : { kind: "Other", payload: frame };
  } catch (error) {
    return error as Error;
  }
}
