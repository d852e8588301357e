import type { Cursor } from "./cursor.ts";
import { type FrameHandler, Framer } from "./framer.ts";
import { JsonReader, toJson } from "./json.ts";

export type Encoding = "msgpack" | "json";

/** With `isTransferred`, the caller promises not to change the bytes again, so they can be queued without a copy. */
export type Write = (bytes: Uint8Array, isTransferred?: boolean) => void;

export type Log = (direction: "in" | "out", frame: Cursor, isOversized: boolean) => void;

/** The first bytes that a plugin sends: the name of its encoding, preceded by its length. */
export function encodingHeader(encoding: Encoding): Buffer {
  return Buffer.from(String.fromCharCode(encoding.length) + encoding);
}

export type MessageReader = Framer | JsonReader;

/** `json` holds the original bytes of a message that arrived as JSON. */
export type MessageHandler = (frame: Cursor, isOversized: boolean, json?: Uint8Array) => void;

/** `maxSize` applies to MessagePack, whose reader can skip an oversized message and carry on. */
export function createMessageReader(encoding: Encoding, onMessage: MessageHandler, maxSize?: number): MessageReader {
  if (encoding === "json") return new JsonReader((frame, json) => onMessage(frame, false, json));
  return new Framer(onMessage, maxSize);
}

export interface ChannelOptions {
  readonly encoding: Encoding;
  readonly log?: Log | undefined;
  readonly write: Write;
  readonly deliver: FrameHandler;
}

/** Reads and writes a plugin's messages in the chosen encoding. Callers always see MessagePack. */
export class Channel {
  /** Accepts MessagePack messages, which may be split over several calls. */
  readonly write: Write;
  readonly reader: MessageReader;

  constructor({ encoding, log, write, deliver }: ChannelOptions) {
    const isJson = encoding === "json";
    this.reader = createMessageReader(encoding, (frame, isOversized) => {
      log?.("in", frame, isOversized);
      deliver(frame, isOversized);
    });

    const outgoing = new Framer((frame) => {
      log?.("out", frame, false);
      write(isJson ? Buffer.from(`${toJson(frame)}\n`) : frame.rest(), true);
    }, Number.POSITIVE_INFINITY);
    this.write = isJson || log ? (bytes) => outgoing.push(bytes) : write;

    write(encodingHeader(encoding));
  }
}
