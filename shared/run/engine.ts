import type { Call } from "../session/call.ts";
import { excerpt, NuError, type Span } from "../value/error.ts";
import { ANY } from "../value/type.ts";
import { makeRecord, type NuRecord, type Opaque, type Value } from "../value/value.ts";
import { Cursor, NotUnderstood } from "../wire/cursor.ts";
import { decodeValue } from "../wire/decode.ts";
import { payloadOf } from "../wire/tagged.ts";
import { Writer } from "../wire/writer.ts";
import { collectValue } from "./input.ts";

export interface Invocation {
  readonly args?: readonly Value[];
  readonly input?: Value;
}

/** What a handler may ask of Nushell while its call lasts. Streams that come back are collected. */
export interface Engine {
  currentDir(): Promise<string>;
  /** Null if it is not set. */
  getEnv(name: string): Promise<Value>;
  getAllEnv(): Promise<NuRecord>;
  /** The caller sees it if it is set before the handler returns. */
  setEnv(name: string, value: Value): Promise<void>;
  /** `$env.config.plugins.NAME`, or null. */
  config(): Promise<Value>;
  help(): Promise<string>;
  spanContents(span: Span): Promise<string>;
  evaluate(closure: Opaque, invocation?: Invocation): Promise<Value>;
  /** Flags go by their long names; `true` sets a switch. */
  run(command: string, invocation?: Invocation & { readonly flags?: NuRecord }): Promise<Value>;
  /** Nushell stops a plugin after ten idle seconds, unless this is on. */
  keepAlive(keep: boolean): void;
}

export function engineFor(call: Call): Engine {
  const request = (name: string): Writer => new Writer().variant(name);

  async function askValue(question: Writer): Promise<Value> {
    const answer = await call.ask(question);
    if (answer.kind === "Other") throw new NotUnderstood("an answer that is not a value");
    return collectValue(call, answer);
  }

  async function askOther(question: Writer): Promise<Cursor | undefined> {
    const answer = await call.ask(question);
    return answer.kind === "Other" ? answer.payload : undefined;
  }

  function put(writer: Writer, value: Value): Writer {
    call.encoder.write(writer, value, ANY);
    return writer;
  }

  function putArguments(writer: Writer, args: readonly Value[] = []): Writer {
    writer.string("positional").array(args.length);
    for (const value of args) put(writer, value);
    return writer;
  }

  function putInput(writer: Writer, input: Value | undefined): Writer {
    writer.string("redirect_stdout").bool(true).string("redirect_stderr").bool(false).string("input");
    return input === undefined ? writer.string("Empty") : put(writer.variant("Value").array(2), input).nil();
  }

  return {
    currentDir: async () => (await askValue(new Writer().string("GetCurrentDir"))) as string,
    getEnv: (name) => askValue(request("GetEnvVar").string(name)),
    config: () => askValue(new Writer().string("GetPluginConfig")),
    help: async () => (await askValue(new Writer().string("GetHelp"))) as string,
    keepAlive: (keep) => call.keepAlive(keep),

    async getAllEnv() {
      const map = await askOther(new Writer().string("GetEnvVars"));
      const variables: [string, Value][] = [];
      for (let left = map?.map() ?? 0; map && left > 0; left--) variables.push([map.string(), decodeValue(map, ANY)]);
      return makeRecord(variables);
    },

    async setEnv(name, value) {
      await askValue(put(request("AddEnvVar").array(2).string(name), value));
    },

    async spanContents(span) {
      return Buffer.from((await askValue(request("GetSpanContents").span(span))) as Uint8Array).toString();
    },

    async evaluate(closure, { args, input } = {}) {
      if (closure.kind !== "Closure") throw new TypeError("only a closure can be evaluated");
      const question = request("EvalClosure").map(5).string("closure").map(2);
      question
        .string("item")
        .copy(payloadOf(Cursor.over(closure.bytes)).take().rest())
        .string("span")
        .span(call.head);
      return askValue(putInput(putArguments(question, args), input));
    },

    async run(command, { args, flags = {}, input } = {}) {
      const id = await askOther(request("FindDecl").string(command));
      if (!id) throw new NuError(`There is no command ${excerpt(command)}`, { code: "nu_evergreen::unknown_command" });
      const question = request("CallDecl").map(5).string("decl_id").int(id.int());
      putArguments(question.string("call").map(3).string("head").span(call.head), args);
      question.string("named").array(Object.keys(flags).length);
      for (const [name, value] of Object.entries(flags)) {
        put(question.array(2).map(2).string("item").string(name).string("span").span(call.head), value);
      }
      return askValue(putInput(question, input));
    },
  };
}
