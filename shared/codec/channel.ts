import type { Cursor } from "./cursor.ts";
import { type FrameHandler, Framer } from "./framer.ts";
import { JsonReader, toJson } from "./json.ts";

export type Encoding = "msgpack" | "json";

/** With `isGiven`, the caller never changes the bytes again, so they need no copy while they wait. */
export type Write = (bytes: Uint8Array, isGiven?: boolean) => void;

export type Log = (direction: "in" | "out", frame: Cursor, isOversized: boolean) => void;

/** The plugin speaks first, naming its encoding. */
export function encodingHeader(encoding: Encoding): Buffer {
  return Buffer.from(String.fromCharCode(encoding.length) + encoding);
}

export interface ChannelOptions {
  readonly encoding: Encoding;
  readonly log?: Log | undefined;
  readonly write: Write;
  readonly deliver: FrameHandler;
}

/** A plugin's messages in both directions, in the chosen encoding. Its users see only MessagePack. */
export class Channel {
  /** Takes whole messages, in as many pieces as the caller likes. */
  readonly write: Write;
  readonly reader: Framer | JsonReader;

  constructor({ encoding, log, write, deliver }: ChannelOptions) {
    const isJson = encoding === "json";
    const receive: FrameHandler = (frame, isOversized) => {
      log?.("in", frame, isOversized);
      deliver(frame, isOversized);
    };
    this.reader = isJson ? new JsonReader((frame) => receive(frame, false)) : new Framer(receive);

    const outgoing = new Framer((frame) => {
      log?.("out", frame, false);
      write(isJson ? Buffer.from(`${toJson(frame)}\n`) : frame.rest(), true);
    }, Number.POSITIVE_INFINITY);
    this.write = isJson || log ? (bytes) => outgoing.push(bytes) : write;

    write(encodingHeader(encoding));
  }
}
