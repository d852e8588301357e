/** The streams that are open: all of a session's by their ids, and those that belong to one call. */
import type { Cursor } from "../codec/cursor.ts";
import { CALL_ENDED } from "../guard/checkpoint.ts";
import { tooLarge } from "../guard/limits.ts";
import { enterItem, enterWithId, type PipelineHeader } from "../protocol/incoming.ts";
import type { StreamKind } from "../protocol/outgoing.ts";
import { StreamReader } from "./stream-reader.ts";
import { StreamWriter } from "./stream-writer.ts";
import type { StreamContext } from "./write-batcher.ts";

export interface PipelineData extends PipelineHeader {
  readonly stream?: StreamReader;
}

export class StreamTable {
  readonly inbound = new Map<number, StreamReader>();
  readonly outbound = new Map<number, StreamWriter>();
  private readonly wiring: StreamContext;
  private nextId = 0;

  constructor(wiring: StreamContext) {
    this.wiring = wiring;
  }

  openInbound(id: number): StreamReader {
    const stream = new StreamReader(id, this.wiring);
    this.inbound.set(id, stream);
    return stream;
  }

  openOutbound(kind: StreamKind): StreamWriter {
    const id = this.nextId++;
    const stream = new StreamWriter(id, kind, this.wiring, () => this.outbound.delete(id));
    this.outbound.set(id, stream);
    return stream;
  }

  receiveData(frame: Cursor, isOversized: boolean): void {
    // Data still in flight after our Drop has no stream.
    const stream = this.inbound.get(enterWithId(frame));
    if (!stream) return;
    try {
      if (isOversized) throw tooLarge("An item of the input");
      enterItem(frame);
      stream.push(frame);
    } catch (error) {
      stream.push(error as Error);
    }
  }
}

/** However a call ends, none of its streams stays open. */
export class CallStreams {
  private readonly table: StreamTable;
  private readonly inputs = new Set<StreamReader>();
  private readonly feeds = new Set<StreamWriter>();
  private isClosed = false;
  output: StreamWriter | undefined;

  constructor(table: StreamTable) {
    this.table = table;
  }

  /** Starts to receive the stream that a header announces, if any. */
  receive(header: PipelineHeader): PipelineData {
    if (header.streamId === undefined) return header;
    const stream = this.table.openInbound(header.streamId);
    this.inputs.add(stream);
    if (this.isClosed) this.drop(stream);
    return { ...header, stream };
  }

  /** Wants no more of a stream that `receive` gave. */
  drop(stream: StreamReader): void {
    stream.close(CALL_ENDED);
    this.inputs.delete(stream);
    this.table.inbound.delete(stream.id);
  }

  openOutput(kind: StreamKind): StreamWriter {
    this.output = this.open(kind);
    return this.output;
  }

  /** A stream for the input of an engine call, which must announce it next. */
  openEngineInput(kind: StreamKind): StreamWriter {
    for (const feed of this.feeds) if (feed.hasEnded) this.feeds.delete(feed);
    const stream = this.open(kind);
    this.feeds.add(stream);
    return stream;
  }

  /** `cutShort` sends a last item on each that is not whole, which its reader would else take for the whole. */
  endEngineInputs(cutShort: (feed: StreamWriter) => void): void {
    for (const feed of this.feeds) {
      if (!feed.hasEnded) cutShort(feed);
      feed.end();
    }
    this.feeds.clear();
  }

  close(): void {
    this.isClosed = true;
    for (const stream of this.inputs) this.drop(stream);
    this.output?.end();
  }

  private open(kind: StreamKind): StreamWriter {
    if (this.isClosed) throw CALL_ENDED;
    return this.table.openOutbound(kind);
  }
}
