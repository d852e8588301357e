/** The streams that are open: all of a session's by their ids, and those that belong to one call. */
import type { Cursor } from "../codec/cursor.ts";
import { CALL_OVER } from "../guard/checkpoint.ts";
import { tooLarge } from "../guard/limits.ts";
import { enterItem, enterNumbered, type Header } from "../protocol/incoming.ts";
import type { StreamKind } from "../protocol/outgoing.ts";
import type { Arrival } from "./arrival.ts";
import { Inbound } from "./stream-reader.ts";
import { Outbound } from "./stream-writer.ts";
import type { Wiring } from "./write-batcher.ts";

export interface Pipeline extends Header {
  readonly stream?: Inbound;
  /** For a list of which `value` holds only the beginning. */
  readonly arrival?: Arrival;
}

export class StreamTable {
  readonly inbound = new Map<number, Inbound>();
  readonly outbound = new Map<number, Outbound>();
  private readonly wiring: Wiring;
  private nextId = 0;

  constructor(wiring: Wiring) {
    this.wiring = wiring;
  }

  openInbound(id: number): Inbound {
    const stream = new Inbound(id, this.wiring);
    this.inbound.set(id, stream);
    return stream;
  }

  openOutbound(kind: StreamKind): Outbound {
    const id = this.nextId++;
    const stream = new Outbound(id, kind, this.wiring, () => this.outbound.delete(id));
    this.outbound.set(id, stream);
    return stream;
  }

  onData(frame: Cursor, isOversized: boolean): void {
    // Data still in flight after our Drop has no stream.
    const stream = this.inbound.get(enterNumbered(frame));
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
  private readonly inputs = new Set<Inbound>();
  private readonly feeds = new Set<Outbound>();
  private isClosed = false;
  output: Outbound | undefined;

  constructor(table: StreamTable) {
    this.table = table;
  }

  /** Starts to receive the stream that a header announces, if any. */
  receive(header: Header): Pipeline {
    if (header.streamId === undefined) return header;
    const stream = this.table.openInbound(header.streamId);
    this.inputs.add(stream);
    if (this.isClosed) this.drop(stream);
    return { ...header, stream };
  }

  /** Wants no more of a stream that `receive` gave. */
  drop(stream: Inbound): void {
    stream.close(CALL_OVER);
    this.inputs.delete(stream);
    this.table.inbound.delete(stream.id);
  }

  openOutput(kind: StreamKind): Outbound {
    this.output = this.open(kind);
    return this.output;
  }

  /** A stream for the input of an engine call, which must announce it next. */
  openFeed(kind: StreamKind): Outbound {
    for (const feed of this.feeds) if (feed.ended) this.feeds.delete(feed);
    const stream = this.open(kind);
    this.feeds.add(stream);
    return stream;
  }

  /** `cutShort` sends a last item on each that is not whole, which its reader would else take for the whole. */
  endFeeds(cutShort: (feed: Outbound) => void): void {
    for (const feed of this.feeds) {
      if (!feed.ended) cutShort(feed);
      feed.end();
    }
    this.feeds.clear();
  }

  close(): void {
    this.isClosed = true;
    for (const stream of this.inputs) this.drop(stream);
    this.output?.end();
  }

  private open(kind: StreamKind): Outbound {
    if (this.isClosed) throw CALL_OVER;
    return this.table.openOutbound(kind);
  }
}
