/**
 * Converts JSON to MessagePack and back, so that the rest of the core handles only one encoding. `JSON.parse` is not
 * usable here, because it reorders keys such as "2" and rounds 64-bit integers.
 */
import { SIZE_LIMIT, sizeLimitError } from "../guard/limits.ts";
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
      for (let remaining = kind === "map" ? cursor.map() : cursor.array(); remaining > 0; remaining--) {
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

interface OpenContainer {
  readonly closingBracket: "]" | "}";
  readonly lengthOffset: number;
  valueCount: number;
}

const NUMBER_PATTERN = /^-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const [QUOTE, BACKSLASH, OPEN_OBJECT] = Buffer.from('"\\{');
const PUNCTUATION = new Set(Buffer.from("[]{},:"));

/**
 * Reads JSON messages from chunks that may be split anywhere. Each message is passed on both as MessagePack and as its
 * original text.
 */
export class JsonReader {
  private readonly onMessage: (frame: Cursor, json: Uint8Array) => void;
  /** The received text that is not yet part of a complete message. */
  private text = new Writer();
  /**
   * Offsets into `text`: the start of the current message, the start of the current token, and the end of its scanned
   * part.
   */
  private messageStart = 0;
  private tokenStart = 0;
  private scannedUpTo = 0;
  private writer = new Writer();
  private readonly openContainers: OpenContainer[] = [];
  /** What the grammar allows next, apart from a closing bracket. */
  private expects: "value" | "separator" = "value";

  constructor(onMessage: (frame: Cursor, json: Uint8Array) => void) {
    this.onMessage = onMessage;
  }

  /** The text received so far of an incomplete message, if there is one. */
  get partialMessage(): Cursor | undefined {
    return this.text.length > 0 ? Cursor.over(this.text.view()) : undefined;
  }

  push(chunk: Uint8Array): void {
    if (this.text.length + chunk.length > SIZE_LIMIT) throw sizeLimitError("A message");
    const { bytes, length } = this.text.copy(chunk);
    while (this.tokenStart < length) {
      const first = bytes[this.tokenStart] as number;
      const isSpace = first <= 0x20;
      if (this.openContainers.length === 0 && !isSpace && first !== QUOTE && first !== OPEN_OBJECT)
        throw invalidMessageStart(first);
      const end =
        isSpace || PUNCTUATION.has(first) ? this.tokenStart + 1 : this.findTokenEnd(bytes, length, first === QUOTE);
      if (end === undefined) break;
      if (!isSpace) this.handleToken(decodeUtf8(bytes, this.tokenStart, end));
      this.tokenStart = end;
      if (this.openContainers.length > 0) continue;
      if (!isSpace) this.finishMessage(bytes.subarray(this.messageStart, end));
      this.messageStart = end;
    }
    if (this.messageStart === 0) return;
    // `onMessage` may keep the text that it was given, so the remainder moves to a new buffer.
    this.text = new Writer().copy(bytes, this.messageStart, length);
    this.tokenStart -= this.messageStart;
    this.scannedUpTo -= this.messageStart;
    this.messageStart = 0;
  }

  /** Returns the end of the current string, number or keyword, or undefined if the end has not arrived yet. */
  private findTokenEnd(bytes: Buffer, length: number, isString: boolean): number | undefined {
    let at = Math.max(this.scannedUpTo, this.tokenStart + 1);
    for (; at < length; at++) {
      const byte = bytes[at] as number;
      if (byte === QUOTE) return isString ? at + 1 : at;
      if (!isString && (byte <= 0x20 || PUNCTUATION.has(byte))) return at;
      if (isString && byte === BACKSLASH) at++;
    }
    this.scannedUpTo = at;
    return undefined;
  }

  private finishMessage(json: Uint8Array): void {
    const frame = Cursor.over(this.writer.view());
    this.writer = new Writer();
    this.onMessage(frame, json);
  }

  private handleToken(token: string): void {
    const container = this.openContainers.at(-1);
    const isAfterKey = container?.closingBracket === "}" && container.valueCount % 2 === 1;
    if (
      token === container?.closingBracket &&
      !isAfterKey &&
      (this.expects === "separator" || container.valueCount === 0)
    ) {
      this.closeContainer(container);
    } else if (this.expects === "separator") {
      if (token !== (isAfterKey ? ":" : ",")) throw invalidJsonError(token);
      this.expects = "value";
    } else if (container?.closingBracket === "}" && !isAfterKey && !token.startsWith('"')) {
      throw invalidJsonError(token);
    } else if (token === "{" || token === "[") {
      this.openContainers.push({
        closingBracket: token === "{" ? "}" : "]",
        lengthOffset: this.writer.openArray(),
        valueCount: 0,
      });
    } else {
      this.writeScalar(token);
      this.countValue();
    }
  }

  private writeScalar(token: string): void {
    const number = NUMBER_PATTERN.exec(token);
    if (number) {
      const isInt = !number[1] && !number[2] && BigInt.asIntN(64, BigInt(token)) === BigInt(token);
      isInt ? this.writer.int(BigInt(token)) : this.writer.float(Number(token));
      return;
    }
    let value: unknown;
    try {
      value = JSON.parse(token);
    } catch {
      throw invalidJsonError(token);
    }
    typeof value === "string" ? this.writer.string(value) : this.writer.plain(value);
  }

  private closeContainer({ closingBracket, lengthOffset, valueCount }: OpenContainer): void {
    this.openContainers.pop();
    this.writer.closeArray(lengthOffset, closingBracket === "}" ? valueCount / 2 : valueCount);
    // Every container is opened as an array32. For an object, change the marker to map32.
    if (closingBracket === "}") this.writer.bytes[lengthOffset - 1] = 0xdf;
    this.countValue();
  }

  private countValue(): void {
    const container = this.openContainers.at(-1);
    this.expects = container ? "separator" : "value";
    if (container) container.valueCount++;
  }
}

function decodeUtf8(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  const isValid = !text.includes("\ufffd") || Buffer.from(text).equals(bytes.subarray(start, end));
  if (!isValid) throw new ProtocolError("the JSON input is not valid UTF-8");
  return text;
}

function invalidJsonError(token: string): ProtocolError {
  return new ProtocolError(`the input is not valid JSON at ${excerpt(token)}`);
}
