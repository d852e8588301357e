/**
 * Turns JSON into MessagePack and back, so that the rest of the core knows one encoding.
 * `JSON.parse` cannot do it: it reorders keys such as "2" and rounds 64-bit integers.
 */
import { SIZE_LIMIT, tooLarge } from "../guard/limits.ts";
import { excerpt } from "../value/error.ts";
import type { Cursor } from "./cursor.ts";
import { BrokenStream } from "./token.ts";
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

const BARE_TOKEN = /[^\s"[\]{},:]+|./sy;
const NUMBER = /^-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** Reads JSON messages, however they are spread over lines, and delivers each as MessagePack. */
export class JsonReader {
  private readonly deliver: (message: Uint8Array) => void;
  private readonly decoder = new TextDecoder("utf-8", { fatal: true });
  private line = "";
  private writer = new Writer();
  private readonly open: Container[] = [];
  /** What the grammar allows next, besides the closer of an empty container. */
  private expects: "value" | "separator" = "value";

  constructor(deliver: (message: Uint8Array) => void) {
    this.deliver = deliver;
  }

  get unfinished(): boolean {
    return this.open.length > 0 || this.line !== "";
  }

  push(chunk: Uint8Array): void {
    const text = this.decode(chunk);
    const whole = text.lastIndexOf("\n") + 1;
    if (whole > 0) {
      this.read(this.line + text.slice(0, whole));
      this.line = "";
    }
    this.line += text.slice(whole);
    if (this.line.length > SIZE_LIMIT) throw tooLarge("A message");
  }

  /** Reads a last line that has no line feed, and tells whether the input ended between messages. */
  end(): boolean {
    this.read(this.line);
    return this.open.length === 0;
  }

  private decode(chunk: Uint8Array): string {
    try {
      return this.decoder.decode(chunk, { stream: true });
    } catch {
      throw new BrokenStream("the JSON input is not UTF-8");
    }
  }

  private read(text: string): void {
    for (let at = 0; at < text.length; ) {
      const end = tokenEnd(text, at);
      const token = text.slice(at, end);
      if (token.trim() !== "") this.token(token);
      at = end;
    }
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
    if (inner) {
      inner.values++;
      return;
    }
    let message = this.writer.view();
    this.writer = new Writer();
    // The framer knows a message by the short header of a map with one entry.
    if (message[0] === 0xdf && Buffer.from(message.subarray(1, 5)).readUInt32BE() === 1) {
      message = message.subarray(4);
      message[0] = 0x81;
    }
    this.deliver(message);
  }
}

function tokenEnd(text: string, start: number): number {
  if (text[start] !== '"') {
    BARE_TOKEN.lastIndex = start;
    BARE_TOKEN.test(text);
    return BARE_TOKEN.lastIndex;
  }
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at + 1;
}

function notJson(token: string): BrokenStream {
  return new BrokenStream(`the input is not JSON at ${excerpt(token)}`);
}
