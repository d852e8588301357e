import { Cursor } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { checkpoint } from "../guard/checkpoint.ts";
import { NESTING_LIMIT, tooDeep } from "../guard/limits.ts";
import { CellPath } from "../value/cell-path.ts";
import { type CustomTypeDefinition, customTypeOf } from "../value/custom.ts";
import { formatDatetime, isDatetimeLike } from "../value/datetime.ts";
import { NuError, type Span, ZERO_SPAN } from "../value/error.ts";
import { Range } from "../value/range.ts";
import { cellOf, columnsOf, isRecord } from "../value/record.ts";
import { ANY, type NuType } from "../value/type.ts";
import { Duration, Filesize, Float, Glob, Opaque } from "../value/value.ts";
import { CUSTOM_TAG, writeCustom } from "./custom.ts";
import { acceptsKind, alternativesFor, decodeValue, tryAlternatives } from "./decode.ts";
import { writeError } from "./errors.ts";
import { handleStore } from "./handle-store.ts";
import type { OutputValidator } from "./output-validator.ts";
import { writeCellPath, writeRange } from "./ranges-and-cell-paths.ts";
import { INT_PREFIX, payloadOf } from "./raw-value.ts";
import type { Dialect } from "./releases.ts";

/** `{Kind: {val:`, ready to copy. */
const openings = new Map<string, Uint8Array>();

function openingOf(kind: string): Uint8Array {
  let opening = openings.get(kind);
  if (!opening) {
    const writer = new Writer().variant(kind);
    if (kind === "Nothing") writer.map(1);
    else writer.map(kind === "Glob" ? 3 : 2).string(kind === "List" ? "vals" : kind === "Error" ? "error" : "val");
    opening = writer.view();
    openings.set(kind, opening);
  }
  return opening;
}

/** The calls of a loop all come from one place. */
let lastClosing: (Span & { readonly bytes: Uint8Array }) | undefined;

function closingOf({ start, end }: Span): Uint8Array {
  if (lastClosing?.start !== start || lastClosing.end !== end) {
    lastClosing = { start, end, bytes: new Writer().string("span").span({ start, end }).view() };
  }
  return lastClosing.bytes;
}

/** Where custom values are bound: for the engine, for a place where it could not use them, or into another's data. */
type Mode = "sending" | "showing" | "packing";

/** Writes values for one call, each with the span of its command. */
export class ValueEncoder {
  readonly head: Span;
  readonly dialect: Dialect;
  readonly validator: OutputValidator;
  /** `span: {…}}}`, which ends every value. */
  private readonly closing: Uint8Array;
  private readonly mode: Mode;
  /** The token of each handle that was written. Its call uses them until it ends. */
  readonly handleTokens: string[] = [];

  constructor(head: Span, dialect: Dialect, gate: OutputValidator, mode: Mode = "sending") {
    this.mode = mode;
    this.validator = gate;
    this.head = head;
    this.dialect = dialect;
    this.closing = closingOf(head);
  }

  /** An encoder that writes a custom value as what it shows. */
  get asBaseValue(): ValueEncoder {
    return new ValueEncoder(this.head, this.dialect, this.validator, "showing");
  }

  value(value: unknown, type: NuType): Writer {
    const writer = new Writer();
    this.write(writer, value, type);
    return writer;
  }

  /** Writes a value into a larger message, where it would not meet the gate by itself. Gives what that does. */
  embed(writer: Writer, value: unknown, type: NuType): readonly string[] {
    const start = writer.length;
    this.write(writer, value, type);
    return this.validator.value(writer, start);
  }

  /** The declared type tells int from float. A result that does not fit it is the handler's bug. */
  write(writer: Writer, value: unknown, type: NuType, depth = 0): void {
    // The commonest result, at half the cost.
    if (type.kind === "int" && Number.isInteger(value)) {
      this.close(writer.copy(INT_PREFIX).int(value as number));
      return;
    }
    const kind = kindOf(value, type);
    if (kind !== "Error" && type.kind === "oneof") this.alternative(writer, value, type, depth);
    else if (kind !== "Error" && !acceptsKind(type, kind)) throw misfit(kind, type);
    else if (value instanceof Opaque) this.opaque(writer, value, depth);
    else if (kind === "Custom")
      this.custom(writer, value as object, customTypeOf(value as object) as CustomTypeDefinition, type, depth);
    else this.builtIn(writer, value, kind, type, depth);
  }

  private builtIn(writer: Writer, value: unknown, kind: string, type: NuType, depth: number): void {
    this.open(writer, kind);
    if (typeof value === "string") writer.string(value);
    else if (typeof value === "number") kind === "Int" ? writer.int(value) : writer.float(value);
    else if (typeof value === "bigint") writer.int(value);
    else if (typeof value === "boolean") writer.bool(value);
    else if (kind === "List") this.list(writer, value as Iterable<unknown>, type, depth + 1);
    else if (kind === "Record") this.record(writer, value as object, type, depth + 1);
    else if (kind !== "Nothing") this.instance(writer, value);
    this.close(writer);
  }

  /** Starts a value. Its payload comes next, and then `close`. */
  open(writer: Writer, kind: string): Writer {
    return writer.copy(openingOf(kind));
  }

  close(writer: Writer): Writer {
    return writer.copy(this.closing);
  }

  private alternative(writer: Writer, value: unknown, type: NuType, depth: number): void {
    const start = writer.length;
    const fitting = alternativesFor(type, kindOf(value, ANY));
    if (fitting.length === 0) throw misfit(kindOf(value, ANY), type);
    tryAlternatives(fitting, (alternative) => {
      writer.length = start;
      this.write(writer, value, alternative, depth);
    });
  }

  private custom(writer: Writer, value: object, kind: CustomTypeDefinition, type: NuType, depth: number): void {
    const { name, data } = kind;
    if (type.kind === "custom" && type.text !== name) throw misfit(name, type);
    if (depth > NESTING_LIMIT) throw tooDeep();
    if (this.mode === "showing") {
      this.write(writer, kind.show(value), ANY, depth + 1);
      return;
    }
    let content: Uint8Array | string;
    if (data) {
      const packed = new Writer();
      new ValueEncoder(ZERO_SPAN, this.dialect, this.validator, "packing").write(
        packed,
        data.pack(value),
        data.type,
        depth + 1,
      );
      content = packed.view();
    } else {
      if (this.mode === "packing")
        throw new TypeError(`the data of a value cannot hold a handle, such as this ${name}`);
      content = handleStore().acquire(kind, value);
      this.handleTokens.push(content);
    }
    this.close(writeCustom(this.open(writer, "Custom"), name, content));
  }

  private opaque(writer: Writer, { kind, bytes }: Opaque, depth: number): void {
    const source = Cursor.over(bytes);
    if (this.mode !== "showing" || kind !== "Closure" || !source.bytes.includes(CUSTOM_TAG)) {
      writer.copy(bytes);
      return;
    }
    const captures = payloadOf(source).field("captures");
    let copied = 0;
    for (let left = captures.array(); left > 0; left--) {
      captures.array();
      captures.skip();
      writer.copy(bytes, copied, captures.at);
      this.write(writer, decodeValue(captures, ANY), ANY, depth + 1);
      copied = captures.at;
    }
    writer.copy(bytes, copied);
  }

  private list(writer: Writer, items: Iterable<unknown>, type: NuType, depth: number): void {
    if (depth > NESTING_LIMIT) throw tooDeep();
    const opened = writer.openArray();
    let count = 0;
    for (const item of items) {
      checkpoint();
      this.write(writer, item, type.item ?? ANY, depth);
      count++;
    }
    writer.closeArray(opened, count);
  }

  private record(writer: Writer, record: object, type: NuType, depth: number): void {
    if (depth > NESTING_LIMIT) throw tooDeep();
    const names = columnsOf(record);
    let declared = 0;
    writer.map(names.length);
    for (const name of names) {
      if (typeof name !== "string") throw new TypeError("a column's name must be a string");
      const column = type.columns.get(name);
      if (column) declared++;
      this.write(writer.string(name), cellOf(record, name), column ?? ANY, depth);
    }
    if (declared < type.columns.size) throw new TypeError(`the result lacks a column of ${type.text}`);
  }

  private instance(writer: Writer, value: unknown): void {
    if (value instanceof Uint8Array) writer.binary(value);
    else if (value instanceof Float) writer.float(value.value);
    else if (value instanceof Filesize) writer.int(value.bytes);
    else if (value instanceof Duration) writer.int(value.nanoseconds);
    else if (value instanceof Glob) writer.string(value.pattern).string("no_expand").bool(value.literal);
    else if (value instanceof Range) writeRange(writer, value, this.dialect);
    else if (value instanceof CellPath) writeCellPath(writer, value, new Writer().span(this.head).view(), this.dialect);
    else if (value instanceof NuError) writeError(writer, value, this.head);
    else if (isDatetimeLike(value)) writer.string(formatDatetime(value));
  }
}

function misfit(kind: string, type: NuType): TypeError {
  return new TypeError(`the result holds ${kind.toLowerCase()} where ${type.text} is declared`);
}

function kindOf(value: unknown, type: NuType): string {
  switch (typeof value) {
    case "string":
      return "String";
    case "number":
      if (type.kind === "int") return Number.isInteger(value) ? "Int" : "Float";
      return type.kind !== "float" && Number.isSafeInteger(value) && !Object.is(value, -0) ? "Int" : "Float";
    case "bigint":
      return "Int";
    case "boolean":
      return "Bool";
    case "undefined":
      return "Nothing";
    case "object":
      return value === null ? "Nothing" : kindOfObject(value);
    default:
      throw new TypeError(`a ${typeof value} is not a Nushell value`);
  }
}

function kindOfObject(value: object): string {
  if (customTypeOf(value)) return "Custom";
  if (Array.isArray(value)) return "List";
  if (isRecord(value)) return "Record";
  if (isDatetimeLike(value)) return "Date";
  if (value instanceof Uint8Array) return "Binary";
  if (value instanceof Float) return "Float";
  if (value instanceof Filesize) return "Filesize";
  if (value instanceof Duration) return "Duration";
  if (value instanceof Glob) return "Glob";
  if (value instanceof Range) return "Range";
  if (value instanceof CellPath) return "CellPath";
  if (value instanceof NuError) return "Error";
  if (value instanceof Opaque) return value.kind;
  if (Symbol.iterator in value) return "List";
  throw new TypeError("only plain objects and Maps become records, not instances of a class that has no `customType`");
}
