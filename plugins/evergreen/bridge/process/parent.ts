/** What can be learned about the process that started this one, which is normally Nushell. */
import { dlopen } from "bun:ffi";
import { readFileSync, readlinkSync } from "node:fs";
import { LIBC_FILE } from "#internal";
import { tryRead } from "./try-read.ts";
import { executablePathOf } from "./windows.ts";

const parentPid = process.ppid;

/**
 * The environment that the parent itself was started with, as `NAME=VALUE` strings. On macOS its arguments are among
 * them. Returns undefined if the system does not tell.
 */
export function parentEnvironment(): string[] | undefined {
  return tryRead(() => {
    const block = process.platform === "darwin" ? macProcessArguments() : readFileSync(`/proc/${parentPid}/environ`);
    return block?.toString().split("\0");
  });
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

export interface ParentExecutable {
  readonly path: string;
  /** What to start. On Linux this is a link that runs the same program even if an upgrade has replaced the file. */
  readonly command: string;
}

/** Returns undefined if the system does not tell. */
export function parentExecutable(): ParentExecutable | undefined {
  return tryRead(() => {
    const link = `/proc/${parentPid}/exe`;
    if (process.platform === "linux") return { path: readlinkSync(link), command: link };
    const path = process.platform === "win32" ? executablePathOf(parentPid) : macExecutablePath();
    return path ? { path, command: path } : undefined;
  });
}

function macExecutablePath(): string {
  const { proc_pidpath } = dlopen(LIBC_FILE, { proc_pidpath: { args: ["i32", "ptr", "u32"], returns: "i32" } }).symbols;
  const path = Buffer.alloc(4096);
  return path.toString("utf8", 0, proc_pidpath(parentPid, path, path.length));
}

/** The parent's command line, on Linux and macOS. On macOS, it starts with other data and ends with the environment. */
export function parentArguments(): string[] {
  if (process.platform === "darwin") return parentEnvironment() ?? [];
  return tryRead(() => readFileSync(`/proc/${parentPid}/cmdline`, "utf8").split("\0")) ?? [];
}
