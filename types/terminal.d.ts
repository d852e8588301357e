// Written by `make types` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
/**
 * `nu-evergreen/terminal`, for plugins that take over the terminal. Importing it makes the plugin talk to Nushell over
 * a local socket (`socket.ts`), which frees stdin. `foreground.ts` requests the terminal from the engine and restores
 * it, using `job-control.ts` on Unix.
 */
/**
 * Gives a handler the terminal, as `process.stdin` and `process.stdout`, while `work` runs. The signal is aborted when
 * the terminal is taken back. Ctrl-C or an error ends the call and restores the terminal.
 *
 * @example
 * const colour = await withTerminal((signal) => select({ message: "Which?", choices: ["red", "blue"] }, { signal }));
 */
export declare function withTerminal<T>(work: (signal: AbortSignal) => T | Promise<T>): Promise<T>;
export {};
