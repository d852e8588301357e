/** Ties a connection to this process: its descriptors, its environment and its exit. */
import { resolve } from "node:path";
import type { Log } from "../codec/channel.ts";
import { CALL_ENDED } from "../guard/checkpoint.ts";
import type { Service } from "../session/session.ts";
import { systemClock } from "../transport/clock.ts";
import { type Descriptors, supportsLocalSocket } from "../transport/descriptors.ts";
import { openLog } from "../transport/log.ts";
import { sinkOf, sourceOf } from "../transport/pipes.ts";
import { closeStandardDescriptors, warn } from "../transport/print.ts";
import { describeThrown, excerpt } from "../value/error.ts";
import { attach } from "./attach.ts";
import { formatBacktrace, isBacktraceEnabled } from "./backtrace.ts";

/** A process's pipes close a moment before its children get a new parent. */
const REPARENTING_MS = 50;

export interface ServeProcessOptions {
  readonly program: string;
  readonly service: Service;
  readonly descriptors: Descriptors;
  readonly sleepsWhenIdle: boolean;
}

export function serveProcess({ program, service, descriptors, sleepsWhenIdle }: ServeProcessOptions): void {
  const shell = process.ppid;
  const isOrphan = (): boolean => process.ppid !== shell || !isAlive(shell);

  function onEnd(fault: string | undefined): never {
    if (fault === undefined) quit(0);
    // A shell that exits in mid-pipeline closes its pipes anywhere. That is no fault, and it has nobody to tell.
    Bun.sleepSync(REPARENTING_MS);
    if (isOrphan()) quit(0);
    warn(program, fault);
    quit(1);
  }

  const encoding = process.env.NU_PLUGIN_ENCODING || "msgpack";
  if (encoding !== "msgpack" && encoding !== "json") {
    onEnd(`NU_PLUGIN_ENCODING is ${excerpt(encoding)}, but must be msgpack or json`);
  }
  const output = sinkOf(descriptors.output);
  const connection = attach({
    service,
    encoding,
    sleepsWhenIdle,
    isOrphan,
    onEnd,
    source: sourceOf(descriptors.input),
    sink: {
      write(piece, isLoopStuck) {
        descriptors.flushPrintedOutput();
        return output.write(piece, isLoopStuck);
      },
    },
    clock: systemClock,
    supportsLocalSocket: supportsLocalSocket(),
    log: logFromEnvironment(program),
    backtrace: formatBacktrace,
    warn: (message) => warn(program, message),
    warnAuthor: isBacktraceEnabled() ? adviser(program) : undefined,
  });
  process.on("uncaughtException", (error) => {
    if (!connection.session?.failResponsibleCall(error)) warn(program, `uncaught ${describeThrown(error)}`);
  });
  process.on("unhandledRejection", (error) => {
    // Whatever a cancelled call had begun rejects with this, whether or not it is awaited yet.
    if (error !== CALL_ENDED) warn(program, `unhandled ${describeThrown(error)}`);
  });
}

/** Says each thing once, since a slip in a loop is made for every row. */
function adviser(program: string): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) warn(program, `warning: ${message}`);
    said.add(message);
  };
}

function quit(code: number): never {
  // Added last, so that other listeners can still print.
  process.on("exit", closeStandardDescriptors);
  process.exit(code);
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
