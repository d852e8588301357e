/** Tracks open streams: `StreamTable` has all of a session's by id, and `CallStreams` those that belong to one call. */
import type { Cursor } from "../codec/cursor.ts";
import { CALL_ENDED } from "../guard/checkpoint.ts";
import { sizeLimitError } from "../guard/limits.ts";
import { enterItem, enterWithId, type PipelineHeader } from "../protocol/incoming.ts";
import type { StreamKind } from "../protocol/outgoing.ts";
import { StreamReader } from "./stream-reader.ts";
import { StreamWriter } from "./stream-writer.ts";
import type { StreamContext } from "./write-batcher.ts";

/** The input of a call or the result of an engine call, with a reader if it is a stream. */
export interface PipelineData extends PipelineHeader {
  readonly stream?: StreamReader;
}

export class StreamTable {
  readonly inbound = new Map<number, StreamReader>();
  readonly outbound = new Map<number, StreamWriter>();
  private readonly context: StreamContext;
  private nextId = 0;

  constructor(context: StreamContext) {
    this.context = context;
  }

  openInbound(id: number): StreamReader {
    const stream = new StreamReader(id, this.context);
    this.inbound.set(id, stream);
    return stream;
  }

  openOutbound(kind: StreamKind): StreamWriter {
    const id = this.nextId++;
    const stream = new StreamWriter(id, kind, this.context, () => this.outbound.delete(id));
    this.outbound.set(id, stream);
    return stream;
  }

  receiveData(frame: Cursor, isOversized: boolean): void {
    // Data that was in flight when we dropped the stream is ignored.
    const stream = this.inbound.get(enterWithId(frame));
    if (!stream) return;
    try {
      if (isOversized) throw sizeLimitError("An item of the input");
      enterItem(frame);
      stream.push(frame);
    } catch (error) {
      stream.push(error as Error);
    }
  }
}

/** The streams of one call, which are all closed when it ends. */
export class CallStreams {
  private readonly table: StreamTable;
  /** Created on first use, since most calls have no stream. */
  private inputs: Set<StreamReader> | undefined;
  private engineInputs: StreamWriter[] = [];
  private isClosed = false;
  output: StreamWriter | undefined;

  constructor(table: StreamTable) {
    this.table = table;
  }

  /** Starts to receive the stream that a header announces, if any. */
  receive(header: PipelineHeader): PipelineData {
    if (header.streamId === undefined) return header;
    const stream = this.table.openInbound(header.streamId);
    this.inputs ??= new Set();
    this.inputs.add(stream);
    if (this.isClosed) this.drop(stream);
    return { ...header, stream };
  }

  /** Discards the rest of a stream that `receive` returned. */
  drop(stream: StreamReader): void {
    stream.close(CALL_ENDED);
    this.inputs?.delete(stream);
    this.table.inbound.delete(stream.id);
  }

  openOutput(kind: StreamKind): StreamWriter {
    this.output = this.open(kind);
    return this.output;
  }

  /**
   * Opens a stream as the input of an engine call. That call must be the next message, since it announces the stream.
   */
  openEngineInput(kind: StreamKind): StreamWriter {
    const stream = this.open(kind);
    this.engineInputs = [...this.engineInputs.filter((input) => !input.hasEnded), stream];
    return stream;
  }

  /** `onIncomplete` must send an error on each unfinished stream, or its reader would take the items as complete. */
  endEngineInputs(onIncomplete: (input: StreamWriter) => void): void {
    for (const input of this.engineInputs) {
      if (!input.hasEnded) onIncomplete(input);
      input.end();
    }
    this.engineInputs = [];
  }

  close(): void {
    this.isClosed = true;
    if (this.inputs) for (const stream of this.inputs) this.drop(stream);
    this.output?.end();
  }

  private open(kind: StreamKind): StreamWriter {
    if (this.isClosed) throw CALL_ENDED;
    return this.table.openOutbound(kind);
  }
}
