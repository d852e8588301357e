import type { Call } from "../session/call.ts";
import { excerpt, NuError, type Span } from "../value/error.ts";
import type { NuRecord, Opaque, Value } from "../value/value.ts";
import { type Cursor, NotUnderstood } from "../wire/cursor.ts";
import {
  type FlaggedInvocation,
  getRequest,
  type Invocation,
  Requests,
  readVariables,
  spanRequest,
} from "../wire/engine-calls.ts";
import type { Writer } from "../wire/writer.ts";
import { collectValue } from "./input.ts";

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
  run(command: string, invocation?: FlaggedInvocation): Promise<Value>;
  /** Nushell stops a plugin after ten idle seconds, unless this is on. */
  keepAlive(keep: boolean): void;
}

export function engineFor(call: Call): Engine {
  const requests = new Requests(call.encoder);

  async function askValue(question: Writer): Promise<Value> {
    const answer = await call.ask(question);
    if (answer.kind === "Other") throw new NotUnderstood("an answer that is not a value");
    return collectValue(call, answer);
  }

  async function askOther(question: Writer): Promise<Cursor | undefined> {
    const answer = await call.ask(question);
    return answer.kind === "Other" ? answer.payload : undefined;
  }

  return {
    currentDir: async () => (await askValue(getRequest("CurrentDir"))) as string,
    getEnv: (name) => askValue(requests.getEnv(name)),
    config: () => askValue(getRequest("PluginConfig")),
    help: async () => (await askValue(getRequest("Help"))) as string,
    keepAlive: (keep) => call.keepAlive(keep),

    async getAllEnv() {
      const map = await askOther(getRequest("EnvVars"));
      return map ? readVariables(map) : {};
    },

    async setEnv(name, value) {
      await askValue(requests.setEnv(name, value));
    },

    async spanContents(span) {
      return Buffer.from((await askValue(spanRequest(span))) as Uint8Array).toString();
    },

    async evaluate(closure, invocation = {}) {
      if (closure.kind !== "Closure") throw new TypeError("only a closure can be evaluated");
      return askValue(requests.evaluate(closure, invocation));
    },

    async run(command, invocation = {}) {
      const found = await askOther(requests.find(command));
      if (!found)
        throw new NuError(`There is no command ${excerpt(command)}`, { code: "nu_evergreen::unknown_command" });
      return askValue(requests.run(found, invocation));
    },
  };
}
