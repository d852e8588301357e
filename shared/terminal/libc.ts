/** The calls into C that Bun has no form of. Only a plugin that asks for the terminal links them. */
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
  // musl answers to glibc's name too.
  loaded ??= dlopen(IS_MACOS ? "/usr/lib/libSystem.B.dylib" : "libc.so.6", SYMBOLS).symbols;
  return loaded;
}

/** Room for any `termios` or `sigaction`. */
export function allocateStruct(): Buffer {
  return Buffer.alloc(256);
}
