/**
 * The C functions that the bridge needs on Unix to start a plugin exactly as Nushell would. Bun's own `spawn` and
 * `execve` change what the child inherits; `inherited.ts` lists how.
 */
import { dlopen, ptr } from "bun:ffi";
import { IS_MACOS, LIBC_FILE } from "#internal";

/** `ioctl` requests that set and clear close-on-exec. `fcntl` would need a variadic argument, which FFI cannot pass. */
export const [FIOCLEX, FIONCLEX]: readonly [number, number] = IS_MACOS ? [0x20006601, 0x20006602] : [0x5451, 0x5450];

const SYMBOLS = {
  execve: { args: ["ptr", "ptr", "ptr"], returns: "i32" },
  getpgid: { args: ["i32"], returns: "i32" },
  getrlimit: { args: ["i32", "ptr"], returns: "i32" },
  ioctl: { args: ["i32", "u64"], returns: "i32" },
  pipe: { args: ["ptr"], returns: "i32" },
  posix_spawn: { args: ["ptr", "ptr", "ptr", "ptr", "ptr", "ptr"], returns: "i32" },
  posix_spawn_file_actions_adddup2: { args: ["ptr", "i32", "i32"], returns: "i32" },
  posix_spawn_file_actions_destroy: { args: ["ptr"], returns: "i32" },
  posix_spawn_file_actions_init: { args: ["ptr"], returns: "i32" },
  posix_spawnattr_destroy: { args: ["ptr"], returns: "i32" },
  posix_spawnattr_init: { args: ["ptr"], returns: "i32" },
  posix_spawnattr_setflags: { args: ["ptr", "i16"], returns: "i32" },
  setrlimit: { args: ["i32", "ptr"], returns: "i32" },
  sigaction: { args: ["i32", "ptr", "ptr"], returns: "i32" },
  strerror: { args: ["i32"], returns: "cstring" },
  waitpid: { args: ["i32", "ptr", "i32"], returns: "i32" },
} as const;

export type Libc = ReturnType<typeof dlopen<typeof SYMBOLS>>["symbols"];

let loaded: Libc | undefined;

/** Returns undefined on Windows, which has no `exec`, process groups or signals to inherit. */
export function libc(): Libc | undefined {
  if (process.platform !== "win32") loaded ??= dlopen(LIBC_FILE, SYMBOLS).symbols;
  return loaded;
}

/** Joins strings as C expects them in memory, each with a NUL after it. */
export function cStrings(strings: readonly string[]): Buffer {
  return Buffer.from(strings.map((text) => `${text}\0`).join(""));
}

/**
 * Builds a NULL-terminated `char *[]` from NUL-terminated strings. The strings are copied behind the pointers, so that
 * the one buffer keeps all of them alive.
 */
export function cStringArray(strings: Buffer): Buffer {
  const starts: number[] = [];
  for (let at = 0; at < strings.length; at = strings.indexOf(0, at) + 1 || strings.length) starts.push(at);
  const tableSize = 8 * (starts.length + 1);
  const array = Buffer.from(new ArrayBuffer(tableSize + strings.length + 1));
  array.set(strings, tableSize);
  const base = ptr(array) + tableSize;
  for (const [index, start] of starts.entries()) array.writeBigUInt64LE(BigInt(base + start), 8 * index);
  return array;
}
