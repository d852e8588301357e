// Written by `make types` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
/** For plugins that take over the terminal. Importing this asks Nushell for the local socket, which frees stdin. */
/**
 * Gives a handler the terminal while `work` runs, as `process.stdin` and `process.stdout`. The signal fires when the
 * terminal is taken back. Ctrl-C or an error ends the call, and leaves the terminal as it was.
 *
 * @example
 * const colour = await withTerminal((signal) => select({ message: "Which?", choices: ["red", "blue"] }, { signal }));
 */
export declare function withTerminal<T>(work: (signal: AbortSignal) => T | Promise<T>): Promise<T>;
export {};
