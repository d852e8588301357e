/**
 * The protocol of Nushell 0.3 to 0.44: one JSON-RPC request on each line, and one reply to each. It serves a single
 * command that maps text to an int. The command has no flags, since every release can parse only an empty set of them.
 */
import { fstatSync, statSync } from "node:fs";
import type { Command } from "../declare/declaration.ts";
import { SIZE_LIMIT, sizeLimitError } from "../guard/limits.ts";
import { createSource } from "../transport/pipes.ts";
import { warn, writeAll } from "../transport/print.ts";

type Json = { readonly [key: string]: Json | undefined };

const NO_TAG = { anchor: null, span: { end: 0, start: 0 } };

/** Errors with a span changed shape in 0.15, but every release parses this one. `notes` is required from 0.33. */
function errorReply(reason: string): object {
  return { Err: { error: { UntaggedRuntimeError: { reason } }, cause: null, notes: [] } };
}

function configReply({ name, description }: Command, request: Json): object {
  const signature = { name, usage: description, positional: [], rest_positional: null, named: {}, is_filter: true };
  // 0.34 and later need `extra_usage`. Nushell always sends `jsonrpc`, but the hand-typed requests in tutorials do not.
  return { Ok: request.jsonrpc === undefined ? signature : { ...signature, extra_usage: "" } };
}

function filterReply({ name, definition }: Command, params: Json | undefined): object {
  // `item` became `value` in 0.6, and 0.7 to 0.25 call some text `Line`.
  const key = params?.value === undefined ? "item" : "value";
  const primitive = params?.[key]?.Primitive;
  const text: unknown = primitive?.String ?? primitive?.Line;
  if (typeof text !== "string") return errorReply(`${name} needs a string as its input`);
  const args = Object.fromEntries(
    definition.parameters.map((parameter) => [parameter.key, parameter.type ? parameter.defaultValue : false]),
  );
  const value = { [key]: { Primitive: { Int: definition.map?.(text, args) } }, tag: params?.tag ?? NO_TAG };
  return { Ok: [{ Ok: { Value: value } }] };
}

/** The `params` of the reply to one line, or undefined for `quit`. */
function replyTo(command: Command, line: Buffer): object | undefined {
  let request: Json | null;
  try {
    request = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(line));
  } catch {
    return errorReply("the request is not JSON");
  }
  const method: unknown = request?.method;
  if (request && method === "config") return configReply(command, request);
  if (method === "filter") return filterReply(command, request?.params);
  if (method === "begin_filter" || method === "end_filter") return { Ok: [] };
  return method === "quit" ? undefined : errorReply(`unknown method ${JSON.stringify(method ?? null)}`);
}

export function serveJsonRpc(program: string, command: Command): void {
  let chunks: Buffer[] = [];
  let size = 0;

  function abort(message: string): never {
    warn(program, message);
    process.exit(1);
  }

  function endLine(): void {
    const line = Buffer.concat(chunks);
    chunks = [];
    size = 0;
    if (line.every((byte) => byte <= 0x20)) return;
    const params = replyTo(command, line);
    if (!params) process.exit(0);
    try {
      writeAll(1, `${JSON.stringify({ jsonrpc: "2.0", method: "response", params })}\n`);
    } catch (error) {
      abort(`cannot reply: ${(error as Error).message}`);
    }
  }

  function onChunk(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; ) {
      const end = chunk.indexOf(0x0a, at) + 1 || chunk.length;
      chunks.push(Buffer.from(chunk.subarray(at, end)));
      size += end - at;
      if (size > SIZE_LIMIT) abort(sizeLimitError("A request").message);
      if (chunk[end - 1] === 0x0a) endLine();
      at = end;
    }
  }

  if (isStdinTerminal())
    warn(program, "waiting for JSON-RPC requests from Nushell 0.44 or older; see --help, or press Ctrl-D");
  const source = createSource(0);
  const buffer = Buffer.allocUnsafe(64 * 1024);
  for (let read = source.read(buffer); read > 0; read = source.read(buffer)) onChunk(buffer.subarray(0, read));
  endLine();
}

/** Treats any character device but /dev/null as a terminal. `node:tty` would add its streams to the executable. */
function isStdinTerminal(): boolean {
  const input = fstatSync(0);
  return input.isCharacterDevice() && input.rdev !== statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
}
