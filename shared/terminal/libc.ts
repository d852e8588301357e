/** The libc functions for which Bun has no API. Only a plugin that imports `nu-evergreen/terminal` includes them. */
import { dlopen } from "bun:ffi";

export const IS_MACOS: boolean = process.platform === "darwin";

const SYMBOLS = {
  socket: { args: ["i32", "i32", "i32"], returns: "i32" },
  connect: { args: ["i32", "ptr", "u32"], returns: "i32" },
  getpgrp: { args: [], returns: "i32" },
  setpgid: { args: ["i32", "i32"], returns: "i32" },
  tcgetpgrp: { args: ["i32"], returns: "i32" },
  tcsetpgrp: { args: ["i32", "i32"], returns: "i32" },
  tcgetattr: { args: ["i32", "ptr"], returns: "i32" },
  tcsetattr: { args: ["i32", "i32", "ptr"], returns: "i32" },
  sigaction: { args: ["i32", "ptr", "ptr"], returns: "i32" },
} as const;

type Libc = ReturnType<typeof dlopen<typeof SYMBOLS>>["symbols"];

let loaded: Libc | undefined;

export function libc(): Libc {
  // musl's loader also accepts glibc's library name.
  loaded ??= dlopen(IS_MACOS ? "/usr/lib/libSystem.B.dylib" : "libc.so.6", SYMBOLS).symbols;
  return loaded;
}

/** Returns a zeroed buffer that is large enough for a `termios` or `sigaction` on any supported system. */
export function allocateStruct(): Buffer {
  return Buffer.alloc(256);
}
