/** Errors that real clients throw when their server fails, and programming errors that resemble them. */
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { type Command, command } from "nu-evergreen";

class QuotaError extends Error {}

const FAILURES: Readonly<Record<string, (address: string) => unknown>> = {
  fetch: (address) => fetch(`http://${address}`, { signal: AbortSignal.timeout(200) }),
  sql: (address) => new Bun.SQL(`postgres://me@${address}/db`, { connectionTimeout: 0.2 })`select 1`,
  redis: (address) => new Bun.RedisClient(`redis://${address}`, { connectionTimeout: 200, maxRetries: 0 }).get("key"),
  plain: () => Promise.reject(new Error("Connection terminated")),
  class: () => Promise.reject(new QuotaError("Over the quota", { cause: new Error("50 of 50 used") })),
  object: () => Promise.reject({ code: 42, message: "Try later" }),
  string: () => Promise.reject("Not today"),
  aggregate: () => Promise.any([Promise.reject(new Error("First down")), Promise.reject(new Error("Second down"))]),
  syntax: (address) => JSON.parse(address),
  circular() {
    const error = new Error("Its own cause");
    error.cause = error;
    throw error;
  },
  property: (address) => (address.match(/absent/) as RegExpMatchArray).index,
  argument: () => readFileSync({} as never),
  assertion: (address) => assert.equal(address, "other"),
  number: () => Promise.reject(7),
};

const provoke = command({
  name: "demo provoke",
  description: "Fail in the named way",
  params: { "way: string": "The kind of failure", "address: string = none": "A server's host and port" },
  run: { "nothing -> nothing": async (_, { way, address }) => void (await FAILURES[way]?.(address)) },
});

export const failures: readonly Command[] = [provoke];
