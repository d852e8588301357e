/** For plugins that take over the terminal. Importing this asks Nushell for the local socket, which frees stdin. */

import { currentCall } from "../session/current-call.ts";
import { enableLocalSocket, usesLocalSocket } from "../transport/descriptors.ts";
import { NuError } from "../value/error.ts";
import { runInForeground } from "./foreground.ts";
import { connect } from "./socket.ts";

enableLocalSocket(connect);

/**
 * Gives a handler the terminal while `work` runs, as `process.stdin` and `process.stdout`. The signal fires when the
 * terminal is taken back. Ctrl-C or an error ends the call, and leaves the terminal as it was.
 *
 * @example
 * const colour = await withTerminal((signal) => select({ message: "Which?", choices: ["red", "blue"] }, { signal }));
 */
export async function withTerminal<T>(work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
  if (usesLocalSocket()) return runInForeground(currentCall("withTerminal"), work);
  throw new NuError("This plugin cannot reach the terminal, since Nushell gave it no local socket", {
    help: "the socket is made in XDG_RUNTIME_DIR, or else in the temporary folder, which must be writable",
    code: "nu_evergreen::no_terminal",
  });
}
