import { Cursor } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { checkpoint } from "../guard/checkpoint.ts";
import { NESTING_LIMIT, nestingLimitError } from "../guard/limits.ts";
import { CellPath } from "../value/cell-path.ts";
import { Coercion, columnCoercion, itemCoercionsOf } from "../value/coercion.ts";
import { type CustomTypeDefinition, customTypeOf } from "../value/custom.ts";
import { formatDatetime, isDatetimeLike } from "../value/datetime.ts";
import { describeCell, describeType } from "../value/describe.ts";
import { NuError, type Span, ZERO_SPAN } from "../value/error.ts";
import { Range } from "../value/range.ts";
import { cellOf, columnsOf, isRecord } from "../value/record.ts";
import { requireSynchronous } from "../value/synchronous.ts";
import { ANY, type NuType } from "../value/type.ts";
import { Duration, Filesize, Float, Glob, numbersOf, Opaque, type Value } from "../value/value.ts";
import { CUSTOM_TAG, writeCustom } from "./custom.ts";
import { acceptsKind, alternativesFor, decodeValue, matchesKind, tryAlternatives } from "./decode.ts";
import { writeError } from "./errors.ts";
import { handleStore } from "./handle-store.ts";
import type { OutputValidator } from "./output-validator.ts";
import { writeCellPath, writeRange } from "./ranges-and-cell-paths.ts";
import { INT_PREFIX, payloadOf } from "./raw-value.ts";
import type { Dialect } from "./releases.ts";

/** The encoded `{Kind: {val:` that starts a value, cached by kind. */
const prefixes = new Map<string, Uint8Array>();

function valuePrefix(kind: string): Uint8Array {
  let prefix = prefixes.get(kind);
  if (!prefix) {
    const writer = new Writer().variant(kind);
    if (kind === "Nothing") writer.map(1);
    else writer.map(kind === "Glob" ? 3 : 2).string(kind === "List" ? "vals" : kind === "Error" ? "error" : "val");
    prefix = writer.view();
    prefixes.set(kind, prefix);
  }
  return prefix;
}

/** The last suffix is cached, because the calls made by a loop all have the same span. */
let lastSuffix: (Span & { readonly bytes: Uint8Array }) | undefined;

function valueSuffix({ start, end }: Span): Uint8Array {
  if (lastSuffix?.start !== start || lastSuffix.end !== end) {
    lastSuffix = { start, end, bytes: new Writer().string("span").span({ start, end }).view() };
  }
  return lastSuffix.bytes;
}

/**
 * How custom values are written:
 * - `custom`: as custom values.
 * - `base-value`: as their base values, for places where the engine cannot use a custom value.
 * - `nested-data`: inside the data of another custom value, where a handle is not allowed.
 */
type CustomValueMode = "custom" | "base-value" | "nested-data";

/** Encodes JavaScript values as Nushell values for one call. Every value gets the span of the command's name. */
export class ValueEncoder {
  readonly head: Span;
  readonly dialect: Dialect;
  readonly validator: OutputValidator;
  /** The encoded `span: {…}}}` that ends every value. */
  private readonly suffix: Uint8Array;
  private readonly mode: CustomValueMode;
  /** The token of each handle that was written. The call releases them when it ends. */
  readonly handleTokens: string[] = [];

  constructor(head: Span, dialect: Dialect, validator: OutputValidator, mode: CustomValueMode = "custom") {
    this.mode = mode;
    this.validator = validator;
    this.head = head;
    this.dialect = dialect;
    this.suffix = valueSuffix(head);
  }

  /** An encoder that writes each custom value as its base value. */
  get asBaseValue(): ValueEncoder {
    return new ValueEncoder(this.head, this.dialect, this.validator, "base-value");
  }

  value(value: unknown, type: NuType): Writer {
    const writer = new Writer();
    this.write(writer, value, type);
    return writer;
  }

  /** Writes and validates a value that is part of a larger message. Returns the tokens of the handles in it. */
  writeValidated(writer: Writer, value: unknown, type: NuType): readonly string[] {
    const start = writer.length;
    this.write(writer, value, type);
    return this.validator.value(writer, start);
  }

  /** The declared type decides between int and float. A value that does not match it is a bug in the handler. */
  write(writer: Writer, value: unknown, type: NuType, depth = 0): void {
    // Fast path for the most common result, at half the cost.
    if (type.kind === "int" && Number.isInteger(value)) {
      this.writeSuffix(writer.copy(INT_PREFIX).int(value as number));
      return;
    }
    const kind = kindOf(value, type);
    if (kind !== "Error" && type.kind === "oneof") this.writeOneOf(writer, value, type, depth);
    else if (kind !== "Error" && !acceptsKind(type, kind)) throw typeMismatchError(kind, type);
    else if (value instanceof Opaque) this.writeOpaque(writer, value, depth);
    else if (kind === "Custom")
      this.writeCustomValue(
        writer,
        value as object,
        customTypeOf(value as object) as CustomTypeDefinition,
        type,
        depth,
      );
    else this.writeBuiltIn(writer, value, kind, type, depth);
  }

  private writeBuiltIn(writer: Writer, value: unknown, kind: string, type: NuType, depth: number): void {
    this.writePrefix(writer, kind);
    if (typeof value === "string") writer.string(value);
    else if (typeof value === "number") kind === "Int" ? writer.int(value) : writer.float(value);
    else if (typeof value === "bigint") writer.int(value);
    else if (typeof value === "boolean") writer.bool(value);
    else if (kind === "List") this.writeList(writer, value as Iterable<unknown>, type, depth + 1);
    else if (kind === "Record") this.writeRecord(writer, value as object, type, depth + 1);
    else if (kind !== "Nothing") this.writeInstance(writer, value);
    this.writeSuffix(writer);
  }

  /** Writes a value's prefix. The caller then writes the payload and calls `writeSuffix`. */
  writePrefix(writer: Writer, kind: string): Writer {
    return writer.copy(valuePrefix(kind));
  }

  writeSuffix(writer: Writer): Writer {
    return writer.copy(this.suffix);
  }

  private writeOneOf(writer: Writer, value: unknown, type: NuType, depth: number): void {
    const start = writer.length;
    const candidates = alternativesFor(type, kindOf(value, ANY));
    if (candidates.length === 0) throw typeMismatchError(kindOf(value, ANY), type);
    tryAlternatives(candidates, (alternative) => {
      writer.length = start;
      this.write(writer, value, alternative, depth);
    });
  }

  private writeCustomValue(
    writer: Writer,
    value: object,
    definition: CustomTypeDefinition,
    type: NuType,
    depth: number,
  ): void {
    const { name, data } = definition;
    if (type.kind === "custom" && type.text !== name) throw typeMismatchError(name, type);
    if (depth > NESTING_LIMIT) throw nestingLimitError();
    if (this.mode === "base-value") {
      this.write(writer, requireSynchronous("show", definition.show(value)), ANY, depth + 1);
      return;
    }
    let content: Uint8Array | string;
    if (data) {
      const packed = new Writer();
      new ValueEncoder(ZERO_SPAN, this.dialect, this.validator, "nested-data").write(
        packed,
        requireSynchronous("pack", data.pack(value)),
        data.type,
        depth + 1,
      );
      content = packed.view();
    } else {
      if (this.mode === "nested-data")
        throw new TypeError(`the data of a value cannot hold a handle, such as this ${name}`);
      content = handleStore().acquire(definition, value);
      this.handleTokens.push(content);
    }
    this.writeSuffix(writeCustom(this.writePrefix(writer, "Custom"), name, content));
  }

  /** Copies the value's bytes. In `base-value` mode, the custom values that a closure has captured are converted. */
  private writeOpaque(writer: Writer, { kind, bytes }: Opaque, depth: number): void {
    const source = Cursor.over(bytes);
    if (this.mode !== "base-value" || kind !== "Closure" || !source.bytes.includes(CUSTOM_TAG)) {
      writer.copy(bytes);
      return;
    }
    const captures = payloadOf(source).field("captures");
    let copied = 0;
    for (let remaining = captures.array(); remaining > 0; remaining--) {
      captures.array();
      captures.skip();
      writer.copy(bytes, copied, captures.at);
      this.write(writer, decodeValue(captures, ANY), ANY, depth + 1);
      copied = captures.at;
    }
    writer.copy(bytes, copied);
  }

  private writeList(writer: Writer, items: Iterable<unknown>, type: NuType, depth: number): void {
    if (depth > NESTING_LIMIT) throw nestingLimitError();
    const arrayStart = writer.openArray();
    const itemType = type.item ?? ANY;
    const coercions = itemCoercionsOf(items);
    const numbers = numbersOf(items);
    let count = 0;
    for (const item of numbers && matchesKind(itemType, "Float") ? numbers : items) {
      checkpoint();
      this.writeCell(writer, count, undoCoercion(item, coercions?.[count], itemType), itemType, depth);
      count++;
    }
    writer.closeArray(arrayStart, count);
  }

  private writeRecord(writer: Writer, record: object, type: NuType, depth: number): void {
    if (depth > NESTING_LIMIT) throw nestingLimitError();
    const names = columnsOf(record);
    let declaredCount = 0;
    writer.map(names.length);
    for (const name of names) {
      if (typeof name !== "string") throw new TypeError("a column's name must be a string");
      const column = type.columns.get(name);
      if (column) declaredCount++;
      const cell = undoCoercion(cellOf(record, name), columnCoercion(record, name), column ?? ANY);
      this.writeCell(writer.string(name), name, cell, column ?? ANY, depth);
    }
    if (declaredCount < type.columns.size) throw new ResultError(`lacks a column of ${type.text}`);
  }

  /** The path to an invalid cell is collected while its error propagates, so that valid results do not pay for it. */
  private writeCell(writer: Writer, key: string | number, value: unknown, type: NuType, depth: number): void {
    try {
      this.write(writer, value, type, depth);
    } catch (error) {
      throw error instanceof ResultError ? error.within(key) : error;
    }
  }

  private writeInstance(writer: Writer, value: unknown): void {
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

/**
 * Returns what to send for `result`, which is in the place where the handler received `input`. An output type that asks
 * for another kind still converts: under `float`, an int is sent as a float.
 */
export function undoCoercion(result: unknown, input: Value | Coercion | undefined, type: NuType): unknown {
  return input instanceof Coercion && matchesKind(type, kindOf(input.original, ANY)) ? input.undo(result) : result;
}

/** A result that Nushell cannot represent, or that does not match its declared type. */
class ResultError extends TypeError {
  /** Completes the sentence "the result …". */
  private readonly problem: string;
  private readonly path: (string | number)[] = [];

  constructor(problem: string) {
    super(`the result ${problem}`);
    this.problem = problem;
  }

  /** Adds the enclosing row or column to the message. */
  within(key: string | number): this {
    this.path.unshift(key);
    this.message = `${describeCell(this.path)} of the result ${this.problem}`;
    return this;
  }
}

function typeMismatchError(kind: string, type: NuType): ResultError {
  return new ResultError(`is ${kind.toLowerCase()} where ${type.text} is declared`);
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
      throw new ResultError(`is ${describeType(value)}, which is not a Nushell value`);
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
  if (value instanceof Promise) {
    value.catch(() => undefined);
    throw new ResultError("is a promise. Await it in a handler of `command`; `map` is synchronous and cannot be async");
  }
  throw new ResultError(
    `is ${describeType(value)}, which is not a Nushell value. Convert it, or declare a \`customType\` for its class`,
  );
}
