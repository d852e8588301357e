/** Runs a connection in this process, with its file descriptors, environment variables and exit code. */
import { CALL_ENDED } from "../guard/checkpoint.ts";
import { INPUT_TRUNCATED, OUTPUT_CLOSED } from "../session/connection.ts";
import type { Service } from "../session/session.ts";
import { systemClock } from "../transport/clock.ts";
import { type Descriptors, supportsLocalSocket } from "../transport/descriptors.ts";
import { isParentAlive } from "../transport/liveness.ts";
import { logFromEnvironment } from "../transport/log.ts";
import { createSink, createSource } from "../transport/pipes.ts";
import { closeStandardDescriptors, warn } from "../transport/print.ts";
import { describeThrown, excerpt } from "../value/error.ts";
import { attach } from "./attach.ts";
import { formatBacktrace, isBacktraceEnabled } from "./backtrace.ts";

/** An exiting shell closes its pipes before its children are given a new parent. A busy machine can widen that gap. */
const SHELL_EXIT_TIMEOUT_MS = 1000;
const SHELL_EXIT_POLL_MS = 10;

export interface ServeProcessOptions {
  readonly program: string;
  readonly service: Service;
  readonly descriptors: Descriptors;
  readonly sleepsWhenIdle: boolean;
}

export function serveProcess({ program, service, descriptors, sleepsWhenIdle }: ServeProcessOptions): void {
  const isOrphan = (): boolean => !isParentAlive();

  function onEnd(failure: string | undefined): never {
    if (failure === undefined) exitProcess(0);
    // A pipe that closed because the shell is exiting is not an error worth printing.
    if (failure === INPUT_TRUNCATED || failure === OUTPUT_CLOSED) {
      const deadline = performance.now() + SHELL_EXIT_TIMEOUT_MS;
      while (!isOrphan() && performance.now() < deadline) Bun.sleepSync(SHELL_EXIT_POLL_MS);
    }
    if (isOrphan()) exitProcess(0);
    warn(program, failure);
    exitProcess(1);
  }

  const encoding = process.env.NU_PLUGIN_ENCODING || "msgpack";
  if (encoding !== "msgpack" && encoding !== "json") {
    onEnd(`NU_PLUGIN_ENCODING is ${excerpt(encoding)}, but must be msgpack or json`);
  }
  const output = createSink(descriptors.output);
  const connection = attach({
    service,
    encoding,
    sleepsWhenIdle,
    isOrphan,
    onEnd,
    source: createSource(descriptors.input),
    sink: {
      write(chunk, isLoopBlocked) {
        descriptors.flushPrintedOutput();
        return output.write(chunk, isLoopBlocked);
      },
    },
    clock: systemClock,
    supportsLocalSocket: supportsLocalSocket(),
    log: logFromEnvironment(program),
    backtrace: formatBacktrace,
    warn: (message) => warn(program, message),
    warnAuthor: isBacktraceEnabled() ? createAuthorWarner(program) : undefined,
  });
  process.on("uncaughtException", (error) => {
    if (!connection.session?.failResponsibleCall(error)) warn(program, `uncaught ${describeThrown(error)}`);
  });
  process.on("unhandledRejection", (error) => {
    // The pending operations of a cancelled call reject with `CALL_ENDED`, even if nothing awaits them yet.
    if (error !== CALL_ENDED) warn(program, `unhandled ${describeThrown(error)}`);
  });
}

/** Prints each warning only once, since a mistake in a loop is repeated for every row. */
function createAuthorWarner(program: string): (message: string) => void {
  const seen = new Set<string>();
  return (message) => {
    if (!seen.has(message)) warn(program, `warning: ${message}`);
    seen.add(message);
  };
}

function exitProcess(code: number): never {
  // This listener is added last, so that the other exit listeners can still print.
  process.on("exit", closeStandardDescriptors);
  process.exit(code);
}
