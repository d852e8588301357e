/**
 * `run/engine/` implements calls back to Nushell. This file is the `Engine` that a handler sees. `invoke.ts` runs one
 * closure or command, `evaluate-each.ts` pipelines many evaluations, and `spawn.ts` starts an external program.
 */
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
 * Calls back to Nushell. An `Engine` is valid only until its call ends.
 *
 * @example
 * "nothing -> string": (_, __, { engine }) => engine.currentDir()
 */
export interface Engine {
  /** The caller's current directory. The plugin process itself runs in the directory of its executable. */
  currentDir(): Promise<string>;
  /** The value of an environment variable, or null if it is not set. */
  getEnv(name: string): Promise<Value>;
  getAllEnv(): Promise<NuRecord>;
  /** Sets an environment variable for the caller. Throws if the command's output stream has already started. */
  setEnv(name: string, value: Sendable): Promise<void>;
  /** `$env.config.plugins.NAME`, or null. */
  config(): Promise<Value>;
  /** The shell's whole configuration. Unstable: it has Nushell's internal layout, which most releases change. */
  unstableShellConfig(): Promise<NuRecord>;
  /** The help text of the running command. */
  help(): Promise<string>;
  /** The source code at a span. */
  spanContents(span: Span): Promise<string>;
  /** Runs a closure and collects its result. An `input` that is an iterator or an async iterable is streamed to it. */
  evaluate<Args extends Arguments = readonly Sendable[]>(
    closure: Closure<Args>,
    invocation?: StreamingInvocation<NoInfer<Args>>,
  ): Promise<Value>;
  /**
   * Runs a closure for each item, and yields the item with its result, in order. This is much faster than awaiting
   * `evaluate` in a loop. The item is both the closure's argument and its input, unless `invocationFor` is given.
   *
   * @example
   * for await (const [row, total] of engine.evaluateEach(body, rows)) yield { ...row, total };
   */
  evaluateEach<T, Args extends Arguments = readonly Sendable[]>(
    closure: Closure<Args>,
    items: Iterable<T> | AsyncIterable<T>,
    invocationFor?: (item: T) => Invocation<readonly [...NoInfer<Args>]>,
  ): AsyncIterable<[item: T, result: Value]>;
  /** Runs a command and collects its result. Flags are given by their long names, and `true` sets a switch. */
  run(command: string, invocation?: FlaggedInvocation): Promise<Value>;
  /**
   * Runs a closure or command, and yields its result as it arrives: the items of a list or range, the chunks of a byte
   * stream, or else the single value. It starts when it is first read, and stops when the reader does.
   *
   * @example
   * for await (const line of engine.stream("lines", { bytes: file.stream() })) if (line === "END") break;
   */
  stream<Args extends Arguments = readonly Sendable[]>(
    target: Closure<Args> | string,
    invocation?: FlaggedInvocation<NoInfer<Args>>,
  ): AsyncIterable<Value>;
  /** Nushell stops a plugin after ten idle seconds, unless this is on. */
  keepAlive(keep: boolean): void;
}

export function createEngine(call: Call): Engine {
  const requests = new EngineRequestBuilder(call.encoder);

  async function requestValue(request: Writer): Promise<Value> {
    return collectValue(call, asPipelineData(await call.engineCall(request)));
  }

  async function requestRecord(request: Writer, read: (payload: Cursor) => NuRecord): Promise<NuRecord> {
    const response = await call.engineCall(request);
    return response.kind === "Other" ? read(response.payload) : {};
  }

  return {
    currentDir: async () => (await requestValue(getRequest("CurrentDir"))) as string,
    getEnv: (name) => requestValue(requests.getEnv(name)),
    getAllEnv: () => requestRecord(getRequest("EnvVars"), readVariables),
    config: () => requestValue(getRequest("PluginConfig")),
    unstableShellConfig: () => requestRecord(getRequest("Config"), readConfig),
    help: async () => (await requestValue(getRequest("Help"))) as string,
    keepAlive: (keep) => call.session.keepAlive.setRequested(Boolean(keep)),
    evaluate: (closure, invocation = {}) => invoke(call, closure, invocation as FlaggedInvocation),
    run: (command, invocation = {}) => invoke(call, command, invocation),
    stream: (target, invocation = {}) => invokeStreaming(call, target, invocation as FlaggedInvocation),

    evaluateEach(closure, items, invocationFor) {
      const defaultInvocation = (item: unknown): Invocation => ({ args: [item as Value], input: item as Value });
      return evaluateEach(
        call,
        closure,
        items,
        (invocationFor as typeof defaultInvocation | undefined) ?? defaultInvocation,
      );
    },

    async setEnv(name, value) {
      throwIfStreamStarted(call, `$env.${name}`);
      await requestValue(requests.setEnv(name, value));
    },

    async spanContents(span) {
      return Buffer.from((await requestValue(spanRequest(span))) as Uint8Array).toString();
    },
  };
}
