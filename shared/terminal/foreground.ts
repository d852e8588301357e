/** Takes the terminal for the length of a callback, and gives it back in order however that ends. */
import { isatty } from "node:tty";
import { interruptedError } from "../guard/checkpoint.ts";
import { foregroundRequest } from "../protocol/engine-calls.ts";
import { asPipelineData, decodeSingleValue } from "../run/io/input.ts";
import type { Call } from "../session/call.ts";
import { writeAll } from "../transport/print.ts";
import { NuError } from "../value/error.ts";
import type { Value } from "../value/value.ts";
import { catchInterruptOnce, JobControl } from "./job-control.ts";

const CTRL_C = "\x03";

/**
 * Undoes what a program that was cut short may have left on: the other screen, mouse reports, bracketed paste, styles
 * and a hidden cursor. Leaving the other screen restores the cursor, so that is saved first, in case it is not on.
 */
const RESET = "\x1b7\x1b[?1049l\x1b[?1000l\x1b[?1002l\x1b[?1003l\x1b[?1006l\x1b[?2004l\x1b[0m\x1b[?25h\r\n";

const onUnix = process.platform !== "win32";

/** A reader such as `first` ends the pipeline right after an item, and the shell then needs the terminal at once. */
const LAST_CALL_MS = 50;

/** The engine takes its messages in order, so nothing need wait for this. */
function giveBack(call: Call): void {
  call.engineCall(foregroundRequest("Leave")).catch(() => undefined);
}

/** Gives the process group to join, if there is one. */
async function enter(call: Call): Promise<Value> {
  // The call may be cancelled while the request is pending, and the engine would still grant it.
  const removeCallback = call.onBeforeEnd(() => giveBack(call));
  try {
    const answer = await call.engineCall(foregroundRequest("Enter"));
    call.timeSlice.start();
    return decodeSingleValue(asPipelineData(answer));
  } finally {
    removeCallback();
  }
}

export async function runInForeground<T>(call: Call, work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
  if (!isatty(0)) {
    throw new NuError(`\`${call.name}\` needs a terminal`, {
      label: "this asks for keys",
      help: "Nushell's own input must be a terminal, and not a pipe or a file",
      code: "nu_evergreen::no_terminal",
    });
  }
  if (call.streams.output) await Bun.sleep(LAST_CALL_MS);
  const job = onUnix ? new JobControl() : undefined;
  const group = await enter(call);
  job?.enter(typeof group === "number" ? group : undefined);

  const over = new AbortController();
  let lastKeys = "";
  const onKeys = (keys: Buffer | string): void => {
    lastKeys = String(keys);
  };
  // The signal reaches only those who have the terminal, so the shell knows nothing of it.
  const onInterrupt = (): void => call.fail(interruptedError());
  // Unlike `on`, this does not start reading, which would take keys from a child.
  process.stdin.prependListener("data", onKeys);
  process.on("SIGINT", onInterrupt).on("exit", cutShort);
  if (onUnix) catchInterruptOnce();
  const removeCallback = call.onBeforeEnd(cutShort);
  // The engine takes the terminal back when it gets the reply.
  const releaseReply = call.holdReply();

  function cutShort(): void {
    leave(RESET);
  }

  function leave(lastWords: string): void {
    if (over.signal.aborted) return;
    over.abort(interruptedError());
    removeCallback();
    releaseReply();
    process.stdin.off("data", onKeys).pause();
    if (process.stdin.isRaw) process.stdin.setRawMode(false);
    writeAll(2, lastWords);
    job?.leave();
    process.off("SIGINT", onInterrupt).off("exit", cutShort);
    giveBack(call);
  }

  try {
    const result = await work(over.signal);
    leave("");
    return result;
  } catch (error) {
    cutShort();
    // In raw mode Ctrl-C is a key, and each library has its own error for it.
    throw lastKeys.includes(CTRL_C) ? interruptedError() : error;
  }
}
