import type { Cursor } from "./cursor.ts";
import { type FrameNote, Framer } from "./framer.ts";
import { JsonReader, toJson } from "./json.ts";
import type { Log } from "./log.ts";
import { Writer } from "./writer.ts";

export type Encoding = "msgpack" | "json";

export interface ChannelOptions {
  readonly encoding: Encoding;
  readonly log?: Log | undefined;
  readonly write: (bytes: Uint8Array) => void;
  readonly deliver: (frame: Cursor, note: FrameNote) => void;
}

/** Messages in both directions, in the chosen encoding. Its users see only MessagePack. */
export class Channel {
  /** How the engine says Ctrl-C. No value can hold these bytes: they are not UTF-8, or not escaped. */
  readonly interrupt: Uint8Array;
  /** Takes whole messages, in as many pieces as the caller likes. */
  readonly write: (bytes: Uint8Array) => void;
  private readonly framer: Framer;
  private readonly json: JsonReader | undefined;

  constructor({ encoding, log, write, deliver }: ChannelOptions) {
    const isJson = encoding === "json";
    const signal = { Signal: "Interrupt" };
    this.interrupt = isJson ? Buffer.from(JSON.stringify(signal)) : new Writer().plain(signal).view();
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

    // The plugin speaks first, naming its encoding.
    write(Buffer.from(String.fromCharCode(encoding.length) + encoding));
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
