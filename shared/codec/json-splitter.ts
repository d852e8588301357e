import { JsonReader } from "./json.ts";
import { BrokenStream } from "./token.ts";

const [QUOTE, BACKSLASH, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('"\\{}[]');

/** Cuts a stream of JSON into the bytes of each message, for the bridge to pass on as they came. */
export class JsonSplitter {
  private readonly deliver: (message: Uint8Array) => void;
  private pieces: Uint8Array[] = [];
  private depth = 0;
  private inString = false;
  private escaped = false;

  constructor(deliver: (message: Uint8Array) => void) {
    this.deliver = deliver;
  }

  get unfinished(): boolean {
    return this.pieces.length > 0;
  }

  push(chunk: Uint8Array): void {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      const isBetween = this.depth === 0 && !this.inString;
      if (isBetween && byte !== QUOTE && byte !== OPEN_OBJECT) {
        if (byte > 0x20) throw new BrokenStream(`the byte 0x${byte.toString(16)} starts no message of the protocol`);
        start = at + 1;
        continue;
      }
      this.step(byte);
      if (this.depth > 0 || this.inString) continue;
      this.deliver(Buffer.concat([...this.pieces.splice(0), chunk.subarray(start, at + 1)]));
      start = at + 1;
    }
    if (start < chunk.length) this.pieces.push(new Uint8Array(chunk.subarray(start)));
  }

  private step(byte: number): void {
    if (this.escaped) this.escaped = false;
    else if (byte === QUOTE) this.inString = !this.inString;
    else if (this.inString) this.escaped = byte === BACKSLASH;
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) this.depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) this.depth--;
  }
}

/** One whole message as MessagePack. */
export function fromJson(json: Uint8Array): Uint8Array {
  const messages: Uint8Array[] = [];
  const reader = new JsonReader((message) => messages.push(message));
  reader.push(json);
  reader.end();
  return messages[0] as Uint8Array;
}
