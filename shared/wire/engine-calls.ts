/** The shapes of what a plugin may ask of the engine, and of the answers that are not pipeline data. */
import { excerpt, NuError, type Span } from "../value/error.ts";
import { recordOf } from "../value/record.ts";
import { ANY } from "../value/type.ts";
import type { NuRecord, Opaque, Value } from "../value/value.ts";
import { Cursor } from "./cursor.ts";
import { decodeValue } from "./decode.ts";
import type { ValueEncoder } from "./encode.ts";
import { isSound } from "./gate.ts";
import { isKeyword } from "./releases.ts";
import { payloadOf } from "./tagged.ts";
import { Writer } from "./writer.ts";

export interface Invocation {
  readonly args?: readonly Value[];
  readonly input?: Value;
}

export interface FlaggedInvocation extends Invocation {
  readonly flags?: NuRecord;
}

export function engineCallOpening(callId: number, id: number): Writer {
  return new Writer().variant("EngineCall").map(3).string("context").int(callId).string("id").int(id).string("call");
}

export function getRequest(what: "CurrentDir" | "PluginConfig" | "Help" | "EnvVars"): Writer {
  return new Writer().string(`Get${what}`);
}

export function spanRequest(span: Span): Writer {
  if (!isSound(span)) throw new TypeError("a span runs forwards, between two whole numbers");
  return new Writer().variant("GetSpanContents").span(span);
}

/** Writes the requests that depend on their call. */
export class Requests {
  private readonly encoder: ValueEncoder;

  constructor(encoder: ValueEncoder) {
    this.encoder = encoder;
  }

  getEnv(name: string): Writer {
    return new Writer().variant("GetEnvVar").string(name);
  }

  setEnv(name: string, value: Value): Writer {
    return this.put(new Writer().variant("AddEnvVar").array(2).string(name), value);
  }

  evaluate(closure: Opaque, { args, input }: Invocation): Writer {
    const request = new Writer().variant("EvalClosure").map(5).string("closure").map(2);
    const whole = this.put(new Writer(), closure).view();
    request.string("item").copy(payloadOf(Cursor.over(whole)).take().rest());
    request.string("span").span(this.encoder.head);
    return this.putInput(this.putArguments(request, args), input);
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

  /** `found` is the answer to `find`. */
  run(found: Cursor, { args, flags = {}, input }: FlaggedInvocation): Writer {
    const { head } = this.encoder;
    const request = new Writer().variant("CallDecl").map(5).string("decl_id").int(found.int());
    this.putArguments(request.string("call").map(3).string("head").span(head), args);
    const named = Object.entries(flags);
    request.string("named").array(named.length);
    for (const [name, value] of named) {
      this.put(request.array(2).map(2).string("item").string(name).string("span").span(head), value);
    }
    return this.putInput(request, input);
  }

  private put(writer: Writer, value: Value): Writer {
    return this.encoder.embed(writer, value, ANY);
  }

  private putArguments(writer: Writer, args: readonly Value[] = []): Writer {
    const values = [...args];
    writer.string("positional").array(values.length);
    for (const value of values) this.put(writer, value);
    return writer;
  }

  private putInput(writer: Writer, input: Value | undefined): Writer {
    writer.string("redirect_stdout").bool(true).string("redirect_stderr").bool(false).string("input");
    return input === undefined ? writer.string("Empty") : this.put(writer.variant("Value").array(2), input).nil();
  }
}

export function readVariables(map: Cursor): NuRecord {
  const variables: [string, Value][] = [];
  for (let left = map.map(); left > 0; left--) variables.push([map.string(), decodeValue(map, ANY)]);
  return recordOf(variables);
}
