/** What can be learned about the process that started this one, which is normally Nushell. */
import { dlopen } from "bun:ffi";
import { readFileSync } from "node:fs";
import { LIBC_FILE } from "./libc.ts";

const parentPid = process.ppid;

export function isParentAlive(): boolean {
  try {
    // An orphan gets a new parent on Unix, but keeps the old process id on Windows.
    return process.ppid === parentPid && process.kill(parentPid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/**
 * The environment that the parent itself was started with, as `NAME=VALUE` strings. On macOS its arguments are among
 * them. Returns undefined if the system does not tell.
 */
export function parentEnvironment(): string[] | undefined {
  try {
    const block = process.platform === "darwin" ? macProcessArguments() : readFileSync(`/proc/${parentPid}/environ`);
    return block?.toString().split("\0");
  } catch {
    return undefined;
  }
}

function macProcessArguments(): Buffer | undefined {
  const [CTL_KERN, KERN_PROCARGS2, ARG_MAX] = [1, 49, 1024 * 1024];
  const { sysctl } = dlopen(LIBC_FILE, {
    sysctl: { args: ["ptr", "u32", "ptr", "ptr", "ptr", "u64"], returns: "i32" },
  }).symbols;
  const block = Buffer.alloc(ARG_MAX);
  const size = BigUint64Array.of(BigInt(block.length));
  const status = sysctl(Int32Array.of(CTL_KERN, KERN_PROCARGS2, parentPid), 3, block, size, null, 0);
  return status === 0 ? block.subarray(0, Number(size[0])) : undefined;
}

/** The name that the parent was started by, on Linux. A login shell's has a `-` in front. */
export function parentArgv0(): string | undefined {
  try {
    return readFileSync(`/proc/${parentPid}/cmdline`, "utf8").split("\0")[0]?.replace(/^-/, "");
  } catch {
    return undefined;
  }
}
