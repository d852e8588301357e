/**
 * The bridge's connection to one side, engine or plugin. It splits the input into messages and batches the output, in
 * the encoding that the plugin chose. A message that needs no change is forwarded as the bytes that arrived.
 */

import {
  Cursor,
  createMessageReader,
  type Encoding,
  encodingHeader,
  enterWithId,
  excerpt,
  type Log,
  type MessageHandler,
  type MessageReader,
  ProtocolError,
  toJson,
} from "#internal";
import type { Transport, TransportListener } from "./transports.ts";

export interface Message {
  /** The message as MessagePack, whichever encoding it arrived in. */
  readonly frame: Cursor;
  /** The original bytes, if it arrived as JSON. */
  readonly json?: Uint8Array | undefined;
}

export interface Receiver {
  message(message: Message): void;
  /** Called after the last message of each read, which is the time to flush. */
  batchEnd(): void;
}

const ENCODINGS: readonly Encoding[] = ["msgpack", "json"];
const LINE_FEED = Uint8Array.of(0x0a);

export class Peer implements TransportListener {
  /** Resolves when nothing more can be read: with undefined at the end of input, or with a protocol error. */
  readonly ended: Promise<Error | undefined>;
  /** Resolves with the encoding, which a plugin announces in its first bytes. */
  readonly encoding: Promise<Encoding>;
  transport: Transport | undefined;
  private readonly ending = Promise.withResolvers<Error | undefined>();
  private readonly encodingKnown = Promise.withResolvers<Encoding>();
  private readonly first = Promise.withResolvers<Message>();
  /** Byte ranges to write. Messages that were adjacent in the input merge into one range, which needs no copy. */
  private readonly outgoing: { readonly bytes: Uint8Array; readonly start: number; end: number }[] = [];
  private reader: MessageReader | undefined;
  private isJson = false;
  private header: Buffer = Buffer.alloc(0);
  private receiver: Receiver | undefined;
  /** The messages that arrived before `listen`, starting with the Hello. */
  private readonly buffered: Message[] = [];
  private awaitedReply: { readonly id: number; readonly resolve: (reply: Cursor) => void } | undefined;
  private hasEnded = false;
  private readonly log: Log | undefined;

  constructor(log?: Log) {
    this.log = log;
    this.ended = this.ending.promise;
    this.encoding = this.encodingKnown.promise;
  }

  get firstMessage(): Promise<Message> {
    return this.first.promise;
  }

  attach(transport: Transport): this {
    this.transport = transport;
    return this;
  }

  /** Tells an engine which encoding to use. */
  announce(encoding: Encoding): void {
    this.useEncoding(encoding);
    this.transport?.writer.write(encodingHeader(encoding));
  }

  /** Before `listen`, takes the reply to one call out of the input. Other messages stay buffered. */
  takeReply(id: number): Promise<Cursor> {
    return new Promise((resolve) => {
      this.awaitedReply = { id, resolve };
    });
  }

  /** Delivers every message after the Hello, including those that have already arrived. */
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

  end(error?: Error): void {
    this.hasEnded = true;
    this.ending.resolve(error);
  }

  /** Queues a message from the other side, which uses the same encoding. */
  forward({ frame, json }: Message): void {
    const { outgoing } = this;
    this.log?.("out", frame, false);
    const last = outgoing[outgoing.length - 1];
    if (json) outgoing.push({ bytes: json, start: 0, end: json.length }, { bytes: LINE_FEED, start: 0, end: 1 });
    else if (last?.bytes === frame.bytes && last.end === frame.at) last.end = frame.end;
    else outgoing.push({ bytes: frame.bytes, start: frame.at, end: frame.end });
    // `batchEnd` flushes what is queued during a read. This covers what is queued at any other time.
    if (!last) queueMicrotask(() => this.flush());
  }

  /** Wraps a MessagePack message that the bridge made, as if it had arrived in this connection's encoding. */
  encode(bytes: Uint8Array): Message {
    const frame = Cursor.over(bytes);
    return this.isJson ? { frame, json: Buffer.from(toJson(frame.fork())) } : { frame };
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
    const header = Buffer.concat([this.header, chunk]);
    const encoding = ENCODINGS.find((each) => {
      const size = Math.min(header.length, each.length + 1);
      return encodingHeader(each).subarray(0, size).equals(header.subarray(0, size));
    });
    if (!encoding) throw new ProtocolError(`it began with ${excerpt(header.toString("utf8", 0, 200))}`);
    this.header = header;
    if (header.length <= encoding.length) return;
    this.useEncoding(encoding);
    this.reader?.push(header.subarray(encoding.length + 1));
  }

  private useEncoding(encoding: Encoding): void {
    this.isJson = encoding === "json";
    // The size limit is the receiver's business, so the bridge sets none.
    const deliver: MessageHandler = (frame, _, json) => this.deliver({ frame, json });
    this.reader = createMessageReader(encoding, deliver, Number.POSITIVE_INFINITY);
    this.encodingKnown.resolve(encoding);
  }

  private deliver(message: Message): void {
    this.log?.("in", message.frame, false);
    if (this.receiver) this.receiver.message(message);
    else if (isReplyTo(this.awaitedReply?.id, message.frame.fork())) this.awaitedReply?.resolve(message.frame);
    else if (this.buffered.push(message) === 1) this.first.resolve(message);
  }
}

function isReplyTo(id: number | undefined, frame: Cursor): boolean {
  return id !== undefined && frame.variant() === "CallResponse" && enterWithId(frame) === id;
}
