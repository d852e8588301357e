/**
 * Starts a plugin's process, or replaces this process with it. On Unix both go through libc, so that the plugin inherits
 * what it would from Nushell (`inherited.ts`), and gets real pipes where Bun would give it sockets. A script cannot
 * open `/dev/stdin` or `/dev/stdout` on a socket.
 */
import { closeSync } from "node:fs";
import { constants } from "node:os";
import type { FileSink, Subprocess } from "bun";
import { allocateStruct } from "#internal";
import { encodeEnvironment, inheritedEnvironment } from "./inherited.ts";
import { cStringArray, cStrings, FIOCLEX, type Libc, libc } from "./libc.ts";
import { Job } from "./windows.ts";

export interface SpawnOptions {
  /** The program is not looked up on PATH. */
  readonly command: readonly string[];
  readonly cwd: string;
  /** Defaults to the environment that this process inherited. */
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** With `false`, the child shares this process's stdin and stdout. */
  readonly hasPipes: boolean;
  /** A probe gets its own process group, so that `kill` reaches a launcher's children. */
  readonly isProbe: boolean;
  /** Defaults to this process's stderr. */
  readonly stderr?: number | undefined;
}

export interface ChunkReader {
  read(): Promise<{ readonly value?: Uint8Array | undefined }>;
}

export interface Pipes {
  readonly stdin: FileSink;
  readonly stdout: ChunkReader;
  closeStdin(): void;
}

export interface ChildProcess {
  readonly pid: number;
  readonly pipes: Pipes | undefined;
  /** Resolves with the exit code, or with null if a signal ended the process. */
  readonly exited: Promise<number | null>;
  kill(signal: NodeJS.Signals): void;
}

/** The children that have not exited yet. */
export const runningChildren: Set<ChildProcess> = new Set();

export function spawnChild(options: SpawnOptions): ChildProcess {
  const c = libc();
  const child = c ? spawnWithLibc(c, options) : spawnWithBun(options);
  runningChildren.add(child);
  void child.exited.then(() => runningChildren.delete(child));
  return child;
}

/** Replaces this process with the command. Returns only if that fails, or on Windows. */
export function exec(command: readonly string[], cwd: string): void {
  const c = libc();
  if (!c) return;
  process.chdir(cwd);
  c.execve(cStrings(command), cStringArray(cStrings(command)), cStringArray(inheritedEnvironment()));
}

/**
 * Starts a batch file as Nushell does. Left to itself, Windows would drop the quotes around a path that contains `(` or
 * `&`, and cmd.exe would then read the path as code. A path on Windows cannot contain a quote.
 */
function batchFileCommand(command: readonly string[]): string[] {
  const words = command.map((word) => (/^[\w.-]+$/.test(word) ? word : `"${word}"`));
  return [process.env.ComSpec ?? "cmd.exe", "/e:ON", "/v:OFF", "/d", "/c", `"${words.join(" ")}"`];
}

function spawnWithBun({ command, cwd, env, hasPipes, stderr }: SpawnOptions): ChildProcess {
  const io = hasPipes ? "pipe" : "inherit";
  const isBatchFile = /\.(?:cmd|bat)$/i.test(command[0] ?? "");
  // A batch file cannot exec, so the plugin is a child of cmd.exe, and would survive if only cmd.exe were killed.
  const job = process.platform === "win32" && isBatchFile ? new Job() : undefined;
  const child = Bun.spawn(isBatchFile ? batchFileCommand(command) : [...command], {
    cwd,
    env,
    stdio: [io, io, stderr ?? "inherit"],
    windowsVerbatimArguments: isBatchFile,
  });
  job?.add(child.pid);
  void child.exited.then(() => job?.close());
  const { stdin, stdout } = child as Subprocess<"pipe", "pipe">;
  return {
    pid: child.pid,
    pipes: hasPipes ? { stdin, stdout: stdout.getReader(), closeStdin: () => closeSink(stdin) } : undefined,
    exited: child.exited.then(() => child.exitCode),
    kill(signal) {
      job?.kill();
      child.kill(signal);
    },
  };
}

/** Closing fails if the child has already gone, which its stdout reports. */
function closeSink(sink: FileSink): void {
  Promise.try(() => sink.end()).catch(() => undefined);
}

function openPipe(c: Libc): [readEnd: number, writeEnd: number] {
  const ends = new Int32Array(2);
  if (c.pipe(ends) !== 0) throw new Error("too many open files");
  for (const end of ends) c.ioctl(end, FIOCLEX);
  return [...ends] as [number, number];
}

const POSIX_SPAWN_SETPGROUP = 2;

function spawnWithLibc(c: Libc, { command, cwd, env, hasPipes, isProbe, stderr }: SpawnOptions): ChildProcess {
  // The file action that changes directory is missing from the oldest glibc that Bun supports.
  process.chdir(cwd);
  const [stdin, stdout] = hasPipes ? [openPipe(c), openPipe(c)] : [];
  const childEnds = [stdin?.[0], stdout?.[1]];
  const actions = allocateStruct();
  c.posix_spawn_file_actions_init(actions);
  for (const [target, fd] of [...childEnds, stderr].entries()) {
    if (fd !== undefined) c.posix_spawn_file_actions_adddup2(actions, fd, target);
  }
  const attributes = allocateStruct();
  c.posix_spawnattr_init(attributes);
  c.posix_spawnattr_setflags(attributes, isProbe ? POSIX_SPAWN_SETPGROUP : 0);
  const pid = new Int32Array(1);
  const argv = cStringArray(cStrings(command));
  const envp = cStringArray(env ? encodeEnvironment(env) : inheritedEnvironment());
  const errno = c.posix_spawn(pid, cStrings(command), actions, attributes, argv, envp);
  c.posix_spawn_file_actions_destroy(actions);
  c.posix_spawnattr_destroy(attributes);
  for (const fd of errno === 0 ? childEnds : [...childEnds, stdin?.[1], stdout?.[0]]) {
    if (fd !== undefined) closeSync(fd);
  }
  if (errno !== 0) {
    const { ENOENT } = constants.errno;
    throw new Error(`${c.strerror(errno)}${errno === ENOENT ? " (is its interpreter installed?)" : ""}`);
  }
  return { ...watch(c, pid[0] as number, isProbe), pipes: stdin && stdout && wrapPipes(stdin[1], stdout[0]) };
}

/** Bun does not close a descriptor that it did not open, so both are closed here. */
function wrapPipes(stdinFd: number, stdoutFd: number): Pipes {
  const stdin = Bun.file(stdinFd).writer();
  const reader = Bun.file(stdoutFd).stream().getReader();
  let isStdinOpen = true;
  void reader.closed.catch(() => undefined).then(() => closeSync(stdoutFd));
  return {
    stdin,
    stdout: reader,
    closeStdin() {
      if (!isStdinOpen) return;
      isStdinOpen = false;
      closeSink(stdin);
      closeSync(stdinFd);
    },
  };
}

const WNOHANG = 1;

function watch(c: Libc, pid: number, isGroupLeader: boolean): Omit<ChildProcess, "pipes"> {
  const exit = Promise.withResolvers<number | null>();
  let hasExited = false;
  function reap(): void {
    const status = new Int32Array(1);
    if (c.waitpid(pid, status, WNOHANG) === 0) return;
    hasExited = true;
    process.off("SIGCHLD", reap);
    const [code = 0] = status;
    exit.resolve((code & 0x7f) === 0 ? code >> 8 : null);
  }
  process.on("SIGCHLD", reap);
  // The child may have exited before the handler was installed.
  reap();
  function kill(signal: NodeJS.Signals): void {
    try {
      // Once the child is reaped, its process id may belong to another program.
      if (!hasExited) process.kill(isGroupLeader ? -pid : pid, signal);
    } catch {
      // macOS refuses to signal a group whose members are all zombies.
    }
  }
  return { pid, exited: exit.promise, kill };
}
