/**
 * `nu-evergreen/terminal`, for plugins that take over the terminal. Importing it makes the plugin talk to Nushell over
 * a local socket (`socket.ts`), which frees stdin. `foreground.ts` requests the terminal from the engine and restores
 * it, using `job-control.ts` on Unix.
 */

import { currentCall } from "../session/current-call.ts";
import { enableLocalSocket, usesLocalSocket } from "../transport/descriptors.ts";
import { NuError } from "../value/error.ts";
import { runInForeground } from "./foreground.ts";
import { connect } from "./socket.ts";

enableLocalSocket(connect);

/**
 * Gives a handler the terminal, as `process.stdin` and `process.stdout`, while `work` runs. The signal is aborted when
 * the terminal is taken back. Ctrl-C or an error ends the call and restores the terminal.
 *
 * @example
 * const colour = await withTerminal((signal) => select({ message: "Which?", choices: ["red", "blue"] }, { signal }));
 */
export async function withTerminal<T>(work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
  if (usesLocalSocket()) return runInForeground(currentCall("withTerminal"), work);
  throw new NuError("This plugin cannot use the terminal, because Nushell did not start it with a local socket", {
    help: "the socket is created in XDG_RUNTIME_DIR, or else in the temporary directory, which must be writable",
    code: "nu_evergreen::no_terminal",
  });
}
