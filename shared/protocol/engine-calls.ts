/** The shapes of what a plugin may ask of the engine, and of the answers that are not pipeline data. */

import { Cursor } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { excerpt, NuError, type Span } from "../value/error.ts";
import { recordOf } from "../value/record.ts";
import { ANY, type NuType } from "../value/type.ts";
import type { NuRecord, Opaque, Sendable, Value } from "../value/value.ts";
import { CUSTOM_TAG } from "./custom.ts";
import { decodeValue } from "./decode.ts";
import type { ValueEncoder } from "./encode.ts";
import { type StreamKind, writeStreamHeader } from "./outgoing.ts";
import { isValidSpan } from "./output-validator.ts";
import { payloadOf } from "./raw-value.ts";
import { isKeyword, isUniversal } from "./releases.ts";

export interface Invocation<Arguments = readonly Sendable[]> {
  readonly args?: Arguments;
  readonly input?: Sendable;
}

export interface StreamingInvocation<Arguments = readonly Sendable[]> {
  readonly args?: Arguments;
  readonly input?: Sendable | IteratorObject<Sendable> | AsyncIterable<Sendable>;
  /** In place of `input`: a byte stream, as from a file or a program. */
  readonly bytes?: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;
}

export interface FlaggedInvocation<Arguments = readonly Sendable[]> extends StreamingInvocation<Arguments> {
  /** For a command. */
  readonly flags?: { readonly [flag: string]: Sendable };
}

/** A request that may carry handles, which count as given only once it is sent. */
export class EngineRequest extends Writer {
  readonly tokens: string[] = [];
}

/** The start of a closure's every evaluation, and the types of its arguments. */
export interface PreparedClosure {
  readonly prefix: Uint8Array;
  readonly argumentTypes: readonly NuType[];
  /** Whether it has captured a custom value, and so gets what that shows. */
  readonly capturesCustomValue: boolean;
}

export function engineCallPrefix(callId: number, id: number): Writer {
  return new Writer().variant("EngineCall").map(3).string("context").int(callId).string("id").int(id).string("call");
}

export function getRequest(what: "CurrentDir" | "Config" | "PluginConfig" | "Help" | "EnvVars"): Writer {
  return new Writer().string(`Get${what}`);
}

export function foregroundRequest(what: "Enter" | "Leave"): Writer {
  return new Writer().string(`${what}Foreground`);
}

export function spanRequest(span: Span): Writer {
  if (!isValidSpan(span)) throw new TypeError("a span runs forwards, between two whole numbers");
  return new Writer().variant("GetSpanContents").span(span);
}

/**
 * Writes the requests that depend on their call.
 *
 * The engine notes whose a custom value is only in input and in a closure's arguments. Anywhere else it would panic on
 * using one, so there it is sent as it shows.
 */
export class EngineRequestBuilder {
  private readonly encoder: ValueEncoder;

  constructor(encoder: ValueEncoder) {
    this.encoder = encoder;
  }

  getEnv(name: string): Writer {
    return new Writer().variant("GetEnvVar").string(name);
  }

  setEnv(name: string, value: Sendable): Writer {
    return this.writeBaseValue(new Writer().variant("AddEnvVar").array(2).string(name), value);
  }

  closure(closure: Opaque): PreparedClosure {
    if (closure?.kind !== "Closure") throw new TypeError("only a closure can be evaluated");
    const encoded = this.writeBaseValue(new Writer(), closure).view();
    const prefix = writeRedirects(new Writer().variant("EvalClosure").map(5)).string("closure").map(2);
    prefix.string("item").copy(payloadOf(Cursor.over(encoded)).take().rest());
    prefix.string("span").span(this.encoder.head).string("positional");
    const capturesCustomValue = Cursor.over(closure.bytes).bytes.includes(CUSTOM_TAG);
    return {
      prefix: prefix.view(),
      argumentTypes: closure.type?.members ?? [],
      capturesCustomValue: capturesCustomValue,
    };
  }

  /** `withInput` or `withStream` completes it. */
  evaluate({ prefix, argumentTypes }: PreparedClosure, args: readonly unknown[] = []): EngineRequest {
    const values = [...args];
    const request = new EngineRequest().copy(prefix).array(values.length);
    for (const [index, value] of values.entries()) this.writeValue(request, value, argumentTypes[index] ?? ANY);
    return request;
  }

  find(command: string): Writer {
    if (isKeyword(command, this.encoder.dialect)) {
      throw new NuError(`${excerpt(command)} is a keyword, which a plugin cannot run`, {
        help: "put it in a closure, and have the plugin evaluate that",
        code: "nu_evergreen::unknown_command",
      });
    }
    return new Writer().variant("FindDecl").string(command);
  }

  /** `found` is the answer to `find`. `withInput` or `withStream` completes it. */
  run(declId: Cursor, { args = [], flags = {} }: FlaggedInvocation): EngineRequest {
    const { head } = this.encoder;
    const request = writeRedirects(new EngineRequest().variant("CallDecl").map(5)).string("decl_id").int(declId.int());
    const values = [...args];
    request.string("call").map(3).string("head").span(head).string("positional").array(values.length);
    for (const value of values) this.writeBaseValue(request, value);
    const named = Object.entries(flags);
    request.string("named").array(named.length);
    for (const [name, value] of named) {
      this.writeBaseValue(request.array(2).map(2).string("item").string(name).string("span").span(head), value);
    }
    return request;
  }

  withInput(request: EngineRequest, input: unknown): EngineRequest {
    request.string("input");
    if (input === undefined) return request.string("Empty");
    return this.writeValue(request.variant("Value").array(2), input, ANY).nil();
  }

  withStream(request: EngineRequest, id: number, kind: StreamKind): EngineRequest {
    writeStreamHeader(request.string("input"), id, kind, this.encoder.head, undefined);
    return request;
  }

  private writeValue(request: EngineRequest, value: unknown, type: NuType): EngineRequest {
    for (const token of this.encoder.embed(request, value, type)) request.tokens.push(token);
    return request;
  }

  private writeBaseValue(writer: Writer, value: unknown): Writer {
    this.encoder.asBaseValue.embed(writer, value, ANY);
    return writer;
  }
}

function writeRedirects<W extends Writer>(writer: W): W {
  return writer.string("redirect_stdout").bool(true).string("redirect_stderr").bool(false);
}

export function readVariables(map: Cursor): NuRecord {
  return readMap(map, (value) => decodeValue(value, ANY));
}

/** By shape alone, since the layout changes with most releases. */
export function readConfig(map: Cursor): NuRecord {
  return readMap(map, readSetting);
}

function readMap(map: Cursor, read: (value: Cursor) => Value): NuRecord {
  return recordOf(Array.from({ length: map.map() }, () => [map.string(), read(map)] as const));
}

function readSetting(cursor: Cursor): Value {
  const kind = cursor.peek();
  if (kind === "map") return isEncodedValue(cursor.fork()) ? decodeValue(cursor, ANY) : readConfig(cursor);
  if (kind === "array") return Array.from({ length: cursor.array() }, () => readSetting(cursor));
  if (kind === "string") return cursor.string();
  return kind === "int" ? cursor.int() : (cursor.plain() as Value);
}

function isEncodedValue(map: Cursor): boolean {
  if (map.map() !== 1 || !isUniversal("Value", map.key())) return false;
  return map.peek() === "map" && map.optionalField("span") !== undefined;
}
