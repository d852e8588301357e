import type { Log } from "../link/log.ts";
import type { Cursor } from "./cursor.ts";
import { type FrameNote, Framer } from "./framer.ts";
import { JsonReader, toJson } from "./json.ts";

export type Encoding = "msgpack" | "json";

/** The plugin speaks first, naming its encoding. */
export function announcement(encoding: Encoding): Buffer {
  return Buffer.from(String.fromCharCode(encoding.length) + encoding);
}

export interface ChannelOptions {
  readonly encoding: Encoding;
  readonly log?: Log | undefined;
  readonly write: (bytes: Uint8Array) => void;
  readonly deliver: (frame: Cursor, note: FrameNote) => void;
}

/** Messages in both directions, in the chosen encoding. Its users see only MessagePack. */
export class Channel {
  /** Takes whole messages, in as many pieces as the caller likes. */
  readonly write: (bytes: Uint8Array) => void;
  readonly framer: Framer;
  private readonly json: JsonReader | undefined;

  constructor({ encoding, log, write, deliver }: ChannelOptions) {
    const isJson = encoding === "json";
    this.framer = new Framer((frame, note) => {
      log?.("in", frame, note);
      deliver(frame, note);
    });
    this.json = isJson ? new JsonReader((message) => this.framer.push(message)) : undefined;

    const outgoing = new Framer((frame, note) => {
      log?.("out", frame, note);
      write(isJson ? Buffer.from(`${toJson(frame)}\n`) : frame.rest());
    }, Number.POSITIVE_INFINITY);
    this.write = isJson || log ? (bytes) => outgoing.push(bytes) : write;

    write(announcement(encoding));
  }

  /** Whether a message has begun and not ended. */
  get unfinished(): boolean {
    return (this.json ?? this.framer).unfinished;
  }

  /** Whether the rest of an oversized message is being thrown away. */
  get discarding(): boolean {
    return this.framer.discarding;
  }

  push(chunk: Uint8Array): void {
    (this.json ?? this.framer).push(chunk);
  }

  /** Tells whether the input ended between messages. */
  end(): boolean {
    return this.json ? this.json.end() : !this.framer.unfinished;
  }
}
