/** One side of the bridge: messages in and out, in its encoding. Those that need no change leave as they came. */

import { Cursor, type Encoding, encodingHeader, excerpt, Framer, JsonReader, ProtocolError, toJson } from "#internal";
import type { Transport, TransportListener } from "./transports.ts";

export interface Message {
  /** As MessagePack, whatever it came in. */
  readonly frame: Cursor;
  /** As it came, if that is JSON. */
  readonly json?: Uint8Array;
}

export interface Receiver {
  message(message: Message): void;
  /** Called after the messages of one read. */
  batchEnd(): void;
}

const ENCODINGS: readonly Encoding[] = ["msgpack", "json"];
const LINE_FEED = Uint8Array.of(0x0a);

export class Peer implements TransportListener {
  /** Resolves when no more can be read: with nothing at the end of the input, or with what was wrong with it. */
  readonly ended: Promise<Error | undefined>;
  /** A plugin names it in its first bytes. */
  readonly encoding: Promise<Encoding>;
  transport: Transport | undefined;
  private readonly ending = Promise.withResolvers<Error | undefined>();
  private readonly encodingKnown = Promise.withResolvers<Encoding>();
  private readonly first = Promise.withResolvers<Message>();
  /** What is to be written. Messages that came next to each other are one stretch, and leave with no copying. */
  private readonly outgoing: { readonly bytes: Uint8Array; readonly start: number; end: number }[] = [];
  private reader: Framer | JsonReader | undefined;
  private header: Buffer = Buffer.alloc(0);
  private receiver: Receiver | undefined;
  private readonly buffered: Message[] = [];
  private hasEnded = false;

  constructor() {
    this.ended = this.ending.promise;
    this.encoding = this.encodingKnown.promise;
  }

  get firstMessage(): Promise<Message> {
    return this.first.promise;
  }

  attach(link: Transport): this {
    this.transport = link;
    return this;
  }

  /** Tells an engine which encoding to use. */
  announce(encoding: Encoding): void {
    this.use(encoding);
    this.transport?.writer.write(encodingHeader(encoding));
  }

  /** Delivers every message after the first. */
  listen(receiver: Receiver): void {
    this.receiver = receiver;
    for (const message of this.buffered.splice(1)) receiver.message(message);
    receiver.batchEnd();
  }

  data(chunk: Uint8Array): void {
    if (this.hasEnded) return;
    try {
      if (this.reader) this.reader.push(chunk);
      else this.readEncoding(chunk);
      this.receiver?.batchEnd();
    } catch (error) {
      this.end(error as Error);
    }
  }

  end(fault?: Error): void {
    this.hasEnded = true;
    this.ending.resolve(fault);
  }

  /** Passes on a message from the other side, which has the same encoding. */
  forward({ frame, json }: Message): void {
    const { outgoing } = this;
    const last = outgoing[outgoing.length - 1];
    if (json) outgoing.push({ bytes: json, start: 0, end: json.length }, { bytes: LINE_FEED, start: 0, end: 1 });
    else if (last?.bytes === frame.bytes && last.end === frame.at) last.end = frame.end;
    else outgoing.push({ bytes: frame.bytes, start: frame.at, end: frame.end });
    // For what is sent outside a read, which is flushed at its end.
    if (!last) queueMicrotask(() => this.flush());
  }

  /** A whole message in MessagePack, as it would have come. */
  encode(bytes: Uint8Array): Message {
    const frame = Cursor.over(bytes);
    return this.reader instanceof JsonReader ? { frame, json: Buffer.from(toJson(frame.fork())) } : { frame };
  }

  send(bytes: Uint8Array): void {
    this.forward(this.encode(bytes));
  }

  flush(): void {
    const pieces = this.outgoing.splice(0).map(({ bytes, start, end }) => bytes.subarray(start, end));
    const [only] = pieces;
    if (only) this.transport?.writer.write(pieces.length === 1 ? only : Buffer.concat(pieces), true);
  }

  async close(): Promise<void> {
    this.flush();
    await this.transport?.writer.drained();
    this.transport?.close();
  }

  private readEncoding(chunk: Uint8Array): void {
    const opening = Buffer.concat([this.header, chunk]);
    const encoding = ENCODINGS.find((each) => {
      const size = Math.min(opening.length, each.length + 1);
      return encodingHeader(each).subarray(0, size).equals(opening.subarray(0, size));
    });
    if (!encoding) throw new ProtocolError(`it began with ${excerpt(opening.toString("utf8", 0, 200))}`);
    this.header = opening;
    if (opening.length <= encoding.length) return;
    this.use(encoding);
    this.reader?.push(opening.subarray(encoding.length + 1));
  }

  private use(encoding: Encoding): void {
    this.reader =
      encoding === "json"
        ? new JsonReader((frame, json) => this.deliver({ frame, json }))
        : new Framer((frame) => this.deliver({ frame }), Number.POSITIVE_INFINITY);
    this.encodingKnown.resolve(encoding);
  }

  private deliver(message: Message): void {
    if (this.receiver) this.receiver.message(message);
    else if (this.buffered.push(message) === 1) this.first.resolve(message);
  }
}
