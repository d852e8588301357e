/** Connects to Nushell's local socket with plain file descriptors, so that `transport/` can treat it like a pipe. */
import { openSync } from "node:fs";
import { IS_MACOS } from "../transport/libc-platform.ts";
import { libc } from "./libc.ts";

const AF_UNIX = 1;
const SOCK_STREAM = 1;
/** macOS lacks this flag, but there Bun closes all other descriptors in a child process anyway. */
const SOCK_CLOEXEC = IS_MACOS ? 0 : 0x80000;

/** As long as Nushell waits for both connections. */
const PIPE_BUSY_TIMEOUT_MS = 10_000;

/** A named pipe accepts one connection at a time, so it is busy until Nushell has accepted the previous one. */
function openNamedPipe(name: string): number {
  const deadline = Date.now() + PIPE_BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      return openSync(`\\\\.\\pipe\\${name}`, "r+");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EBUSY" || Date.now() > deadline) throw error;
      Bun.sleepSync(1);
    }
  }
}

export function connect(name: string): number {
  if (process.platform === "win32") return openNamedPipe(name);
  // A `struct sockaddr_un`: two bytes for the family (on macOS, the length and the family), then the path.
  const address = Buffer.alloc(IS_MACOS ? 106 : 110);
  address.set(IS_MACOS ? [address.length, AF_UNIX] : [AF_UNIX, 0]);
  if (Buffer.byteLength(name) > address.length - 3) throw new Error("its path is too long");
  address.write(name, 2);
  const descriptor = libc().socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0 || libc().connect(descriptor, address, address.length) < 0)
    throw new Error("the connection failed");
  return descriptor;
}
