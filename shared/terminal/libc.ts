/** The libc functions for which Bun has no API. Only a plugin that imports `nu-evergreen/terminal` includes them. */
import { dlopen } from "bun:ffi";
import { LIBC_FILE } from "../transport/libc-platform.ts";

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
  loaded ??= dlopen(LIBC_FILE, SYMBOLS).symbols;
  return loaded;
}
