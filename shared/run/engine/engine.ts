import type { Cursor } from "../../codec/cursor.ts";
import type { Writer } from "../../codec/writer.ts";
import {
  EngineRequestBuilder,
  type FlaggedInvocation,
  getRequest,
  type Invocation,
  readConfig,
  readVariables,
  type StreamingInvocation,
  spanRequest,
} from "../../protocol/engine-calls.ts";
import type { Call } from "../../session/call.ts";
import type { Span } from "../../value/error.ts";
import type { Closure, NuRecord, Sendable, Value } from "../../value/value.ts";
import { asPipelineData, collectValue } from "../io/input.ts";
import { throwIfStreamStarted } from "../io/stream-reply.ts";
import { evaluateEach } from "./evaluate-each.ts";
import { invoke, invokeStreaming } from "./invoke.ts";

type Arguments = readonly unknown[];

/**
 * What a handler may ask of Nushell while its call lasts.
 *
 * @example
 * "nothing -> string": (_, __, { engine }) => engine.currentDir()
 */
export interface Engine {
  /** The caller's folder. The process itself runs in the executable's. */
  currentDir(): Promise<string>;
  /** Null if it is not set. */
  getEnv(name: string): Promise<Value>;
  getAllEnv(): Promise<NuRecord>;
  /** Sets it for the caller. Once a stream has begun, that is too late, and an error. */
  setEnv(name: string, value: Sendable): Promise<void>;
  /** `$env.config.plugins.NAME`, or null. */
  config(): Promise<Value>;
  /** The shell's whole configuration. Unstable: it has Nushell's inner layout, which most releases change. */
  unstableShellConfig(): Promise<NuRecord>;
  help(): Promise<string>;
  spanContents(span: Span): Promise<string>;
  /** The closure's result, collected. An `input` that is an iterator or an async iterable is streamed in. */
  evaluate<Takes extends Arguments = readonly Sendable[]>(
    closure: Closure<Takes>,
    invocation?: StreamingInvocation<NoInfer<Takes>>,
  ): Promise<Value>;
  /**
   * Each item with the closure's result for it, in order, and much faster than one `evaluate` after another. The item
   * is the closure's argument and its input, unless `invocationFor` says otherwise.
   *
   * @example
   * for await (const [row, total] of engine.evaluateEach(body, rows)) yield { ...row, total };
   */
  evaluateEach<T, Takes extends Arguments = readonly Sendable[]>(
    closure: Closure<Takes>,
    items: Iterable<T> | AsyncIterable<T>,
    invocationFor?: (item: T) => Invocation<NoInfer<Takes>>,
  ): AsyncIterable<[item: T, result: Value]>;
  /** A command's result, collected. Flags go by their long names; `true` sets a switch. */
  run(command: string, invocation?: FlaggedInvocation): Promise<Value>;
  /**
   * The result of a closure or a command, as it comes: a list's or a range's items, a byte stream's chunks, or else the
   * one value. It starts when it is first read, and ends when its reader does.
   *
   * @example
   * for await (const line of engine.stream("lines", { bytes: file.stream() })) if (line === "END") break;
   */
  stream<Takes extends Arguments = readonly Sendable[]>(
    target: Closure<Takes> | string,
    invocation?: FlaggedInvocation<NoInfer<Takes>>,
  ): AsyncIterable<Value>;
  /** Nushell stops a plugin after ten idle seconds, unless this is on. */
  keepAlive(keep: boolean): void;
}

export function createEngine(call: Call): Engine {
  const requests = new EngineRequestBuilder(call.encoder);

  async function askValue(question: Writer): Promise<Value> {
    return collectValue(call, asPipelineData(await call.engineCall(question)));
  }

  async function askRecord(question: Writer, read: (payload: Cursor) => NuRecord): Promise<NuRecord> {
    const answer = await call.engineCall(question);
    return answer.kind === "Other" ? read(answer.payload) : {};
  }

  return {
    currentDir: async () => (await askValue(getRequest("CurrentDir"))) as string,
    getEnv: (name) => askValue(requests.getEnv(name)),
    getAllEnv: () => askRecord(getRequest("EnvVars"), readVariables),
    config: () => askValue(getRequest("PluginConfig")),
    unstableShellConfig: () => askRecord(getRequest("Config"), readConfig),
    help: async () => (await askValue(getRequest("Help"))) as string,
    keepAlive: (keep) => call.session.keepAlive.setRequested(Boolean(keep)),
    evaluate: (closure, invocation = {}) => invoke(call, closure, invocation as FlaggedInvocation),
    run: (command, invocation = {}) => invoke(call, command, invocation),
    stream: (target, invocation = {}) => invokeStreaming(call, target, invocation as FlaggedInvocation),

    evaluateEach(closure, items, invocationFor) {
      const both = (item: unknown): Invocation => ({ args: [item as Value], input: item as Value });
      return evaluateEach(call, closure, items, (invocationFor as typeof both | undefined) ?? both);
    },

    async setEnv(name, value) {
      throwIfStreamStarted(call, `$env.${name}`);
      await askValue(requests.setEnv(name, value));
    },

    async spanContents(span) {
      return Buffer.from((await askValue(spanRequest(span))) as Uint8Array).toString();
    },
  };
}
