/** Connects to Nushell's local socket by plain descriptors, so that they are read just as pipes are. */
import { openSync } from "node:fs";
import { IS_MACOS, libc } from "./libc.ts";

const AF_UNIX = 1;
const SOCK_STREAM = 1;
/** macOS lacks it, and there Bun closes every other descriptor in a child. */
const SOCK_CLOEXEC = IS_MACOS ? 0 : 0x80000;

export function connect(name: string): number {
  if (process.platform === "win32") return openSync(`\\\\.\\pipe\\${name}`, "r+");
  const address = Buffer.alloc(IS_MACOS ? 106 : 110);
  address.set(IS_MACOS ? [address.length, AF_UNIX] : [AF_UNIX, 0]);
  if (Buffer.byteLength(name) > address.length - 3) throw new Error("its path is too long");
  address.write(name, 2);
  const descriptor = libc().socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0 || libc().connect(descriptor, address, address.length) < 0) throw new Error("it does not answer");
  return descriptor;
}
