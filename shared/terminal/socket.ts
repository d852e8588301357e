/** Connects to Nushell's local socket by plain descriptors, so that they are read just as pipes are. */
import { openSync } from "node:fs";
import { libc, onMac } from "./libc.ts";

const AF_UNIX = 1;
const SOCK_STREAM = 1;
/** macOS lacks it, and there Bun closes every other descriptor in a child. */
const SOCK_CLOEXEC = onMac ? 0 : 0x80000;

export function connect(name: string): number {
  if (process.platform === "win32") return openSync(`\\\\.\\pipe\\${name}`, "r+");
  const address = Buffer.alloc(onMac ? 106 : 110);
  address.set(onMac ? [address.length, AF_UNIX] : [AF_UNIX, 0]);
  if (Buffer.byteLength(name) > address.length - 3) throw new Error("its path is too long");
  address.write(name, 2);
  const descriptor = libc().socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0 || libc().connect(descriptor, address, address.length) < 0) throw new Error("it does not answer");
  return descriptor;
}
