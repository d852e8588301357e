/** Ties a connection to this process: its descriptors, its environment and every way that it can end. */
import { resolve } from "node:path";
import { watchForInterrupt } from "../guard/checkpoint.ts";
import { tooLarge } from "../guard/limits.ts";
import { describeThrown } from "../session/blame.ts";
import { Connection } from "../session/connection.ts";
import { lingerAfter } from "../session/flow.ts";
import type { Service } from "../session/session.ts";
import { excerpt } from "../value/error.ts";
import { type Log, openLog } from "../wire/log.ts";
import { StdinReader, warn, writeAll } from "../wire/stdio.ts";

/** How long calls may go on once the input has ended. */
const LAST_WORDS_MS = 500;

/** An engine sends an oversized message without a break. If it stalls, its length was a lie. */
const STALL_MS = 500;

/** A process's pipes close a moment before its children get a new parent. */
const REPARENTING_MS = 50;

export function serveStdio(program: string, service: Service): void {
  const shell = process.ppid;
  let stall: ReturnType<typeof setTimeout> | undefined;

  function abort(message: string): never {
    warn(program, message);
    process.exit(1);
  }

  /** A shell that exits in mid-pipeline closes its pipes anywhere. That is no fault, and it has nobody to tell. */
  function abortUnlessOrphaned(message: string): never {
    Bun.sleepSync(REPARENTING_MS);
    if (process.ppid !== shell || !isAlive(shell)) process.exit(0);
    abort(message);
  }

  function write(bytes: Uint8Array): void {
    try {
      writeAll(1, bytes);
    } catch {
      abortUnlessOrphaned("the output pipe was closed");
    }
  }

  function onChunk(chunk: Uint8Array): number | undefined {
    const itemsBefore = connection.session?.items ?? 0;
    clearTimeout(stall);
    try {
      connection.channel.push(chunk);
    } catch (error) {
      abort((error as Error).message);
    }
    if (connection.channel.discarding) stall = setTimeout(() => abort(tooLarge("A message").message), STALL_MS);
    return lingerAfter((connection.session?.items ?? 0) - itemsBefore, chunk.length);
  }

  function onEnd(): void {
    if (connection.channel.discarding) abortUnlessOrphaned(tooLarge("A message").message);
    try {
      if (!connection.channel.end()) abortUnlessOrphaned("the input ended in the middle of a message");
    } catch (error) {
      abort((error as Error).message);
    }
    if (!connection.session) process.exit(0);
    connection.session.hangUp();
    setTimeout(() => process.exit(0), LAST_WORDS_MS);
  }

  const encoding = process.env.NU_PLUGIN_ENCODING || "msgpack";
  if (encoding !== "msgpack" && encoding !== "json") {
    abort(`NU_PLUGIN_ENCODING is ${excerpt(encoding)}, but must be msgpack or json`);
  }
  const connection = new Connection({
    service,
    encoding,
    log: logFromEnvironment(program),
    write,
    warn: (message) => warn(program, message),
    onDone: () => process.exit(0),
  });
  const stdin = new StdinReader(onChunk, onEnd);
  stdin.start();
  watchForInterrupt(() => {
    // A long computation would not see the end of its input.
    if (process.ppid !== shell) process.exit(0);
    return stdin.hasWaiting(connection.channel.interrupt);
  });
  process.on("uncaughtException", (error) => {
    if (!connection.session?.failOnlyCall(error)) warn(program, `uncaught ${describeThrown(error)}`);
  });
  process.on("unhandledRejection", (error) => warn(program, `unhandled ${describeThrown(error)}`));
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function logFromEnvironment(program: string): Log | undefined {
  const { NU_PLUGIN_LOG: path, PWD: folder = "." } = process.env;
  if (!path) return undefined;
  // Nushell starts a plugin in the executable's folder, but passes on its own as PWD.
  return openLog(resolve(folder, path), (error) => warn(program, `cannot write the log: ${describeThrown(error)}`));
}
