/** Takes over the terminal for the duration of a callback, and restores it however the callback ends. */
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
 * Undoes what an interrupted program may have left on: the alternate screen, mouse reporting, bracketed paste, styles
 * and a hidden cursor. Leaving the alternate screen restores the saved cursor position even if that screen was not
 * active, so the position is saved first.
 */
const RESET_SEQUENCE = "\x1b7\x1b[?1049l\x1b[?1000l\x1b[?1002l\x1b[?1003l\x1b[?1006l\x1b[?2004l\x1b[0m\x1b[?25h\r\n";

const IS_UNIX = process.platform !== "win32";

/**
 * How long a streaming command waits before it takes the terminal again. A reader such as `first` may be about to end
 * the pipeline, and the shell then needs the terminal immediately.
 */
const DROP_WAIT_MS = 50;

/** The engine handles messages in order, so there is no need to wait for the response. */
function leaveForeground(call: Call): void {
  call.engineCall(foregroundRequest("Leave")).catch(() => undefined);
}

/** Returns the process group to join, if there is one. */
async function enterForeground(call: Call): Promise<Value> {
  // The call may be cancelled while the request is pending, and the engine would still grant it.
  const removeCallback = call.onBeforeEnd(() => leaveForeground(call));
  try {
    const response = await call.engineCall(foregroundRequest("Enter"));
    call.timeSlice.start();
    return decodeSingleValue(asPipelineData(response));
  } finally {
    removeCallback();
  }
}

export async function runInForeground<T>(call: Call, callback: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
  if (!isatty(0)) {
    throw new NuError(`\`${call.name}\` needs a terminal`, {
      label: "this command reads from the keyboard",
      help: "Nushell's stdin must be a terminal, not a pipe or a file",
      code: "nu_evergreen::no_terminal",
    });
  }
  if (call.streams.output) await Bun.sleep(DROP_WAIT_MS);
  const job = IS_UNIX ? new JobControl() : undefined;
  const group = await enterForeground(call);
  job?.enter(typeof group === "number" ? group : undefined);

  const controller = new AbortController();
  let lastKeys = "";
  const onKeys = (keys: Buffer | string): void => {
    lastKeys = String(keys);
  };
  // SIGINT goes only to the foreground process group, so the shell does not see it and sends no Interrupt.
  const onInterrupt = (): void => call.fail(interruptedError());
  // Unlike `on`, `prependListener` does not start reading, which would take keys away from a child process.
  process.stdin.prependListener("data", onKeys);
  process.on("SIGINT", onInterrupt).on("exit", resetAndRestore);
  if (IS_UNIX) catchInterruptOnce();
  const removeCallback = call.onBeforeEnd(resetAndRestore);
  // The engine takes the terminal back when it gets the reply, so a stream's reply must wait.
  const releaseReply = call.holdReply();

  function resetAndRestore(): void {
    restore(RESET_SEQUENCE);
  }

  function restore(finalOutput: string): void {
    if (controller.signal.aborted) return;
    controller.abort(interruptedError());
    removeCallback();
    releaseReply();
    process.stdin.off("data", onKeys).pause();
    if (process.stdin.isRaw) process.stdin.setRawMode(false);
    writeAll(2, finalOutput);
    job?.leave();
    process.off("SIGINT", onInterrupt).off("exit", resetAndRestore);
    leaveForeground(call);
  }

  try {
    const result = await callback(controller.signal);
    restore("");
    return result;
  } catch (error) {
    resetAndRestore();
    // In raw mode Ctrl-C is an ordinary key, for which each prompt library throws its own error.
    throw lastKeys.includes(CTRL_C) ? interruptedError() : error;
  }
}
