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

/** glibc's two internal signals, each as a signal set. Its `posix_spawn` makes a child ignore them. */
const SIGNAL_32 = 1n << 31n;
const SIGNAL_33 = 1n << 32n;

/** Reads the signals that a process ignores and those that it handles. Both sets are empty without `/proc`. */
function readSignalSets(pid: number): { ignored: bigint; handled: bigint } {
  const status = tryRead(() => readFileSync(`/proc/${pid}/status`, "utf8")) ?? "";
  const parse = (field: RegExp): bigint => BigInt(`0x${field.exec(status)?.[1] ?? 0}`);
  return { ignored: parse(/^SigIgn:\s*(\w+)/m), handled: parse(/^SigCgt:\s*(\w+)/m) };
}

/**
 * Which of glibc's internal signals were ignored when this process started. glibc has since put a handler on signal 33,
 * so that one is derived from the parent: `posix_spawn` passes it on as ignored if the parent ignores or handles it.
 */
function inheritedIgnoredGlibcSignals(): bigint {
  const parent = readSignalSets(process.ppid);
  return (readSignalSets(process.pid).ignored & SIGNAL_32) | ((parent.ignored | parent.handled) & SIGNAL_33);
}

/** The signals that `posix_spawn` must reset to their default in a child, as a `sigset_t`. */
export function signalsToReset(): Buffer {
  const signals = allocateStruct();
  if (process.platform === "linux") signals.writeBigUInt64LE((SIGNAL_32 | SIGNAL_33) & ~inheritedIgnoredGlibcSignals());
  return signals;
}

/** Call just before `exec`. glibc's `sigaction` refuses signal 33, so only a raw system call can ignore it again. */
export function restoreGlibcSignals(c: Libc): void {
  const rtSigaction = process.arch === "arm64" ? 134 : 13;
  const action = allocateStruct();
  action.writeBigUInt64LE(SIG_IGN);
  if (inheritedIgnoredGlibcSignals() & SIGNAL_33) c.syscall(rtSigaction, 33, action, null, 8);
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
