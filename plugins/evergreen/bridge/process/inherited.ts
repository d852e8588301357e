/**
 * Keeps what the bridge inherited from Nushell, so that a plugin inherits the same.
 *
 * Starting the plugin through libc preserves the signal mask and the ignored signals. That matters: Nushell ignores
 * SIGTSTP, SIGTTIN and SIGTTOU for its plugins, and a plugin that one of them stops freezes the shell. This file undoes
 * the rest, which Bun changes as it starts: it ignores two more signals, raises the limit on open files, marks inherited
 * descriptors close-on-exec, and decodes the environment as UTF-8. The last three can be recovered only from `/proc`.
 */
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { constants } from "node:os";
import { allocateStruct } from "#internal";
import { cStrings, FIONCLEX, type Libc, libc } from "./libc.ts";
import { tryRead } from "./try-read.ts";

const SIG_IGN = 1n;
const LINUX_RLIMIT_NOFILE = 7;
const LINUX_O_CLOEXEC = 0o2000000;

/** The environment of this process as NUL-terminated `NAME=VALUE` strings, in its original order and bytes. */
export function inheritedEnvironment(): Buffer {
  return tryRead(() => readFileSync("/proc/self/environ")) ?? encodeEnvironment(process.env);
}

export function encodeEnvironment(variables: Readonly<Record<string, string | undefined>>): Buffer {
  return cStrings(Object.entries(variables).map(([name, value]) => `${name}=${value}`));
}

/** Handles a signal unless it is already ignored. A handler would make the plugin lose that ignored state. */
export function handleUnlessIgnored(signal: NodeJS.Signals, handler: () => void): void {
  const action = allocateStruct();
  libc()?.sigaction(constants.signals[signal], null, action);
  if (action.readBigUInt64LE() !== SIG_IGN) process.on(signal, handler);
}

/** Call once, before a plugin is started. */
export function restoreInheritedState(): void {
  const c = libc();
  if (!c) return;
  // Bun ignores these two. A handler protects this process just as well, and reverts to the default in a child.
  for (const signal of ["SIGPIPE", "SIGXFSZ"]) process.on(signal, () => undefined);
  restoreOpenFileLimit(c);
  restoreDescriptors(c);
}

function restoreOpenFileLimit(c: Libc): void {
  const limits = tryRead(() => readFileSync(`/proc/${process.ppid}/limits`, "utf8"));
  const soft = /^Max open files +(\d+)/m.exec(limits ?? "")?.[1];
  const limit = allocateStruct();
  if (soft === undefined || c.getrlimit(LINUX_RLIMIT_NOFILE, limit) !== 0) return;
  limit.writeBigUInt64LE(BigInt(soft));
  c.setrlimit(LINUX_RLIMIT_NOFILE, limit);
}

/** A descriptor was inherited if the parent has the same file open under the same number, without close-on-exec. */
function restoreDescriptors(c: Libc): void {
  const parent = `/proc/${process.ppid}`;
  for (const fd of tryRead(() => readdirSync("/proc/self/fd")) ?? []) {
    const isInherited = tryRead(() => {
      if (Number(fd) <= 2 || readlinkSync(`/proc/self/fd/${fd}`) !== readlinkSync(`${parent}/fd/${fd}`)) return false;
      const flags = /^flags:\s*(\d+)/m.exec(readFileSync(`${parent}/fdinfo/${fd}`, "utf8"))?.[1] ?? "";
      return (Number.parseInt(flags, 8) & LINUX_O_CLOEXEC) === 0;
    });
    if (isInherited) c.ioctl(Number(fd), FIONCLEX);
  }
}
