/**
 * Turns JSON into MessagePack and back, so that the rest of the core knows one encoding.
 * `JSON.parse` cannot do it: it reorders keys such as "2" and rounds 64-bit integers.
 */
import { SIZE_LIMIT, tooLarge } from "../guard/limits.ts";
import { excerpt } from "../value/error.ts";
import { Cursor } from "./cursor.ts";
import { invalidMessageStart, ProtocolError } from "./token.ts";
import { Writer } from "./writer.ts";

export function toJson(cursor: Cursor): string {
  const kind = cursor.peek();
  switch (kind) {
    case "map":
    case "array": {
      const parts: string[] = [];
      for (let left = kind === "map" ? cursor.map() : cursor.array(); left > 0; left--) {
        parts.push(kind === "map" ? `${toJson(cursor)}:${toJson(cursor)}` : toJson(cursor));
      }
      return kind === "map" ? `{${parts.join(",")}}` : `[${parts.join(",")}]`;
    }
    case "string":
      return JSON.stringify(cursor.string());
    case "binary":
      return `[${cursor.binary().join(",")}]`;
    case "int":
      return String(cursor.int());
    case "float":
      return floatToJson(cursor.float());
    default:
      return JSON.stringify(cursor.plain());
  }
}

function floatToJson(float: number): string {
  const text = Object.is(float, -0) ? "-0" : JSON.stringify(float);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

interface Container {
  readonly closer: "]" | "}";
  readonly opened: number;
  values: number;
}

const NUMBER = /^-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const [QUOTE, BACKSLASH, OPEN_OBJECT] = Buffer.from('"\\{');
const PUNCTUATION = new Set(Buffer.from("[]{},:"));

/** Reads JSON messages, however they are laid out and cut, and delivers each as MessagePack and as it came. */
export class JsonReader {
  private readonly deliver: (frame: Cursor, json: Uint8Array) => void;
  /** The text that is not delivered yet. */
  private text = new Writer();
  /** Where in it the message starts, where the token in hand does, and how far that has been scanned. */
  private start = 0;
  private tokenStart = 0;
  private scanned = 0;
  private writer = new Writer();
  private readonly open: Container[] = [];
  /** What the grammar allows next, besides the closer of an empty container. */
  private expects: "value" | "separator" = "value";

  constructor(deliver: (frame: Cursor, json: Uint8Array) => void) {
    this.deliver = deliver;
  }

  /** What has come of a message that has begun and not ended. */
  get partialMessage(): Cursor | undefined {
    return this.text.length > 0 ? Cursor.over(this.text.view()) : undefined;
  }

  push(chunk: Uint8Array): void {
    if (this.text.length + chunk.length > SIZE_LIMIT) throw tooLarge("A message");
    const { bytes, length } = this.text.copy(chunk);
    while (this.tokenStart < length) {
      const first = bytes[this.tokenStart] as number;
      const isSpace = first <= 0x20;
      if (this.open.length === 0 && !isSpace && first !== QUOTE && first !== OPEN_OBJECT)
        throw invalidMessageStart(first);
      const end = isSpace || PUNCTUATION.has(first) ? this.tokenStart + 1 : this.scan(bytes, length, first === QUOTE);
      if (end === undefined) break;
      if (!isSpace) this.token(textOf(bytes, this.tokenStart, end));
      this.tokenStart = end;
      if (this.open.length > 0) continue;
      if (!isSpace) this.finish(bytes.subarray(this.start, end));
      this.start = end;
    }
    if (this.start === 0) return;
    // Delivered text may be kept, so the rest moves to a buffer of its own.
    this.text = new Writer().copy(bytes, this.start, length);
    this.tokenStart -= this.start;
    this.scanned -= this.start;
    this.start = 0;
  }

  /** Where a string or a bare word ends, if that has come. */
  private scan(bytes: Buffer, length: number, isString: boolean): number | undefined {
    let at = Math.max(this.scanned, this.tokenStart + 1);
    for (; at < length; at++) {
      const byte = bytes[at] as number;
      if (byte === QUOTE) return isString ? at + 1 : at;
      if (!isString && (byte <= 0x20 || PUNCTUATION.has(byte))) return at;
      if (isString && byte === BACKSLASH) at++;
    }
    this.scanned = at;
    return undefined;
  }

  private finish(json: Uint8Array): void {
    const frame = Cursor.over(this.writer.view());
    this.writer = new Writer();
    this.deliver(frame, json);
  }

  private token(token: string): void {
    const inner = this.open.at(-1);
    const afterKey = inner?.closer === "}" && inner.values % 2 === 1;
    if (token === inner?.closer && !afterKey && (this.expects === "separator" || inner.values === 0)) {
      this.close(inner);
    } else if (this.expects === "separator") {
      if (token !== (afterKey ? ":" : ",")) throw notJson(token);
      this.expects = "value";
    } else if (inner?.closer === "}" && !afterKey && !token.startsWith('"')) {
      throw notJson(token);
    } else if (token === "{" || token === "[") {
      this.open.push({ closer: token === "{" ? "}" : "]", opened: this.writer.openArray(), values: 0 });
    } else {
      this.scalar(token);
      this.counted();
    }
  }

  private scalar(token: string): void {
    const number = NUMBER.exec(token);
    if (number) {
      const isInt = !number[1] && !number[2] && BigInt.asIntN(64, BigInt(token)) === BigInt(token);
      isInt ? this.writer.int(BigInt(token)) : this.writer.float(Number(token));
      return;
    }
    let value: unknown;
    try {
      value = JSON.parse(token);
    } catch {
      throw notJson(token);
    }
    typeof value === "string" ? this.writer.string(value) : this.writer.plain(value);
  }

  private close({ closer, opened, values }: Container): void {
    this.open.pop();
    this.writer.closeArray(opened, closer === "}" ? values / 2 : values);
    if (closer === "}") this.writer.bytes[opened - 1] = 0xdf;
    this.counted();
  }

  private counted(): void {
    const inner = this.open.at(-1);
    this.expects = inner ? "separator" : "value";
    if (inner) inner.values++;
  }
}

function textOf(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  const isIntact = !text.includes("\ufffd") || Buffer.from(text).equals(bytes.subarray(start, end));
  if (!isIntact) throw new ProtocolError("the JSON input is not UTF-8");
  return text;
}

function notJson(token: string): ProtocolError {
  return new ProtocolError(`the input is not JSON at ${excerpt(token)}`);
}
