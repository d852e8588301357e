/** Ties a connection to this process: its descriptors, its environment and every way that it can end. */
import { resolve } from "node:path";
import { watchCheckpoints } from "../guard/checkpoint.ts";
import { tooLarge } from "../guard/limits.ts";
import { type Descriptors, offersSocket } from "../link/descriptors.ts";
import { Reader } from "../link/inlet.ts";
import { type Log, openLog } from "../link/log.ts";
import { closeStandardDescriptors, warn, writeAll } from "../link/print.ts";
import { describeThrown } from "../session/backtrace.ts";
import { Connection } from "../session/connection.ts";
import { lingerAfter } from "../session/flow.ts";
import type { Service } from "../session/session.ts";
import { afterTasks, hasTasks, runningCall } from "../session/tasks.ts";
import { excerpt } from "../value/error.ts";
import { dropAll, isDropping } from "../value/handles.ts";

/** How long calls may go on once the input has ended. */
const LAST_WORDS_MS = 500;

/** An engine sends an oversized message without a break. If it stalls, its length was a lie. */
const STALL_MS = 500;

/** A process's pipes close a moment before its children get a new parent. */
const REPARENTING_MS = 50;

/** How often a long computation checks that the shell is still there. */
const PULSE_MS = 250;

export interface Serving {
  readonly program: string;
  readonly service: Service;
  readonly descriptors: Descriptors;
  readonly sleepsWhenIdle: boolean;
}

export function serveProcess({ program, service, descriptors, sleepsWhenIdle }: Serving): void {
  const { input, output, drain } = descriptors;
  const shell = process.ppid;
  let nextPulse = performance.now() + PULSE_MS;
  let pulsing = false;
  let bytesRead = 0;
  let itemsRead = 0;
  let stall: ReturnType<typeof setTimeout> | undefined;

  function abort(message: string): never {
    warn(program, message);
    quit(1);
  }

  /** A shell that exits in mid-pipeline closes its pipes anywhere. That is no fault, and it has nobody to tell. */
  function abortUnlessOrphaned(message: string): never {
    Bun.sleepSync(REPARENTING_MS);
    if (process.ppid !== shell || !isAlive(shell)) quit(0);
    abort(message);
  }

  function write(bytes: Uint8Array): void {
    drain();
    try {
      writeAll(output, bytes);
    } catch {
      if (pulsing) quit(0);
      abortUnlessOrphaned("the output pipe was closed");
    }
  }

  function push(chunk: Uint8Array): void {
    bytesRead += chunk.length;
    clearTimeout(stall);
    try {
      connection.channel.push(chunk);
    } catch (error) {
      abort((error as Error).message);
    }
  }

  /** While no call could miss Ctrl-C by it, an oversized message is waited for in the background, against the clock. */
  function expectsMore(): boolean {
    const { channel, session } = connection;
    return channel.unfinished && (!channel.discarding || bytesRead === 1 || session?.hasCalls === true);
  }

  function isIdle(): boolean {
    connection.outbox.flush();
    return !connection.session?.hasCalls && !connection.channel.discarding && !hasTasks() && !isDropping();
  }

  function caughtUp(): number {
    if (connection.channel.discarding) stall = setTimeout(() => abort(tooLarge("A message").message), STALL_MS);
    const items = connection.session?.items ?? 0;
    const wait = lingerAfter(items - itemsRead, bytesRead);
    itemsRead = items;
    bytesRead = 0;
    return wait;
  }

  /** Lets messages in while a handler keeps the thread, and tells whether that handler should stop. */
  function look(): boolean {
    const { session } = connection;
    if (!session) return false;
    const before = session.interrupts.count;
    reader.poll();
    if (performance.now() > nextPulse) {
      nextPulse = performance.now() + PULSE_MS;
      pulsing = true;
      session.pulse();
      pulsing = false;
    }
    return session.interrupts.count > before || runningCall()?.cancelled === true;
  }

  function onEnd(): void {
    if (connection.channel.discarding) abortUnlessOrphaned(tooLarge("A message").message);
    try {
      if (!connection.channel.end()) abortUnlessOrphaned("the input ended in the middle of a message");
    } catch (error) {
      abort((error as Error).message);
    }
    if (!connection.session) quit(0);
    connection.session.hangUp();
    setTimeout(() => quit(0), LAST_WORDS_MS);
  }

  const encoding = process.env.NU_PLUGIN_ENCODING || "msgpack";
  if (encoding !== "msgpack" && encoding !== "json") {
    abort(`NU_PLUGIN_ENCODING is ${excerpt(encoding)}, but must be msgpack or json`);
  }
  const connection = new Connection({
    service,
    encoding,
    offersSocket: offersSocket(),
    log: logFromEnvironment(program),
    write,
    warn: (message) => warn(program, message),
    onDone: leave,
  });
  const hasWork = (): boolean => connection.session?.preview(connection.channel.framer) === true;
  const reader = new Reader(input, {
    push,
    expectsMore,
    hasWork,
    caughtUp,
    isIdle: sleepsWhenIdle ? isIdle : undefined,
    end: onEnd,
  });
  reader.resume();
  afterTasks(() => reader.sleep());
  watchCheckpoints(look);
  process.on("uncaughtException", (error) => {
    if (!connection.session?.failCulprit(error)) warn(program, `uncaught ${describeThrown(error)}`);
  });
  process.on("unhandledRejection", (error) => warn(program, `unhandled ${describeThrown(error)}`));
}

function quit(code: number): never {
  // Added last, so that other listeners can still print.
  process.on("exit", closeStandardDescriptors);
  process.exit(code);
}

/** The end of the input sets a limit on how long handles may take to drop. */
function leave(): void {
  const dropping = dropAll();
  if (dropping) void dropping.then(() => quit(0));
  else quit(0);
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
