/**
 * Writes engine calls, which are a plugin's requests to Nushell, and reads the responses that are not pipeline data.
 */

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
  /** Use instead of `input` to send a byte stream, like the contents of a file or the output of a program. */
  readonly bytes?: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;
}

export interface FlaggedInvocation<Arguments = readonly Sendable[]> extends StreamingInvocation<Arguments> {
  /** Named arguments. Only a command accepts them; a closure does not. */
  readonly flags?: { readonly [flag: string]: Sendable };
}

/** An engine call that may contain handles. Their tokens are counted as in use only when the call is sent. */
export class EngineRequest extends Writer {
  readonly tokens: string[] = [];
}

/** The encoded prefix that every evaluation of a closure shares, and the closure's argument types. */
export interface PreparedClosure {
  readonly prefix: Uint8Array;
  readonly argumentTypes: readonly NuType[];
  /** Whether the closure captured a custom value. The closure then sees the base value instead. */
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
  if (!isValidSpan(span)) throw new TypeError("a span needs integer offsets with 0 <= start <= end");
  return new Writer().variant("GetSpanContents").span(span);
}

/**
 * Writes the engine calls that depend on the current plugin call, for its span or its value encoder.
 *
 * The engine records which plugin owns a custom value only in pipeline input and in closure arguments. Using a custom
 * value from anywhere else makes it panic, so the base value is sent there instead.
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
      capturesCustomValue,
    };
  }

  /** Starts an `EvalClosure` call. Complete it with `withInput` or `withStream`. */
  evaluate({ prefix, argumentTypes }: PreparedClosure, args: readonly unknown[] = []): EngineRequest {
    const values = [...args];
    const request = new EngineRequest().copy(prefix).array(values.length);
    for (const [index, value] of values.entries()) this.writeValue(request, value, argumentTypes[index] ?? ANY);
    return request;
  }

  find(command: string): Writer {
    if (isKeyword(command, this.encoder.dialect)) {
      throw new NuError(`${excerpt(command)} is a keyword, which a plugin cannot run`, {
        help: "put it in a closure, and evaluate the closure instead",
        code: "nu_evergreen::unknown_command",
      });
    }
    return new Writer().variant("FindDecl").string(command);
  }

  /** Starts a `CallDecl` call. `declId` is the response to `find`. Complete it with `withInput` or `withStream`. */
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
    for (const token of this.encoder.writeValidated(request, value, type)) request.tokens.push(token);
    return request;
  }

  private writeBaseValue(writer: Writer, value: unknown): Writer {
    this.encoder.asBaseValue.writeValidated(writer, value, ANY);
    return writer;
  }
}

function writeRedirects<W extends Writer>(writer: W): W {
  return writer.string("redirect_stdout").bool(true).string("redirect_stderr").bool(false);
}

export function readVariables(map: Cursor): NuRecord {
  return readMap(map, (value) => decodeValue(value, ANY));
}

/** Reads Nushell's configuration without a schema, because its layout changes in most releases. */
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
