/**
 * Moves the protocol off file descriptors 0 and 1, where one stray byte printed by a handler or its child process would
 * break the connection. Bun has no `dup2`, and calling it through FFI adds 10 MB to an executable, so the descriptors
 * are reopened by path instead.
 */
import { closeSync, constants, fstatSync, openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeAll } from "./print.ts";

export interface Descriptors {
  readonly input: number;
  readonly output: number;
  /** Copies printed output to stderr. It does something only where stdout had to be redirected to a file. */
  readonly flushPrintedOutput: () => void;
}

const { O_APPEND, O_CREAT, O_EXCL, O_NOCTTY, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const FLUSH_INTERVAL_MS = 100;

let claimed: Descriptors | undefined;
let connect: ((name: string) => number) | undefined;

/**
 * Announces the LocalSocket feature. Nushell then restarts the plugin with `--local-socket` and the terminal as stdin.
 */
export function enableLocalSocket(connector: (name: string) => number): void {
  connect = connector;
}

export function supportsLocalSocket(): boolean {
  return connect !== undefined;
}

export function usesLocalSocket(): boolean {
  return process.argv[2] === "--local-socket";
}

export function claimDescriptors(): Descriptors {
  claimed ??= usesLocalSocket() ? claimForSocket() : claimStdio();
  return claimed;
}

/** Nushell expects two connections: the first carries its messages, and the second carries ours. */
export function connectLocalSocket(name: string): Descriptors {
  if (!connect) throw new Error("this plugin does not support local sockets");
  return { ...claimDescriptors(), input: connect(name), output: connect(name) };
}

function claimStdio(): Descriptors {
  const input = reopen(0, O_RDONLY);
  if (input !== undefined) replace(0, () => openSync("/dev/null", O_RDONLY));
  const output = reopen(1, O_WRONLY);
  if (output === undefined) redirectConsole();
  return {
    input: input ?? 0,
    output: output ?? 1,
    flushPrintedOutput: output === undefined ? noFlush : redirectStdout(),
  };
}

/** Printing cannot corrupt a socket, but a prompt must still not end up in a file that the shell's stdout goes to. */
function claimForSocket(): Descriptors {
  return { input: 0, output: 1, flushPrintedOutput: process.platform === "win32" ? noFlush : redirectStdout() };
}

function noFlush(): void {}

/** Points descriptor 1 at stderr, or at a temporary file if stderr cannot be reopened. Returns the flush function. */
function redirectStdout(): () => void {
  return replace(1, () => reopen(2, O_WRONLY)) ? noFlush : spoolStdout();
}

/**
 * Returns a second descriptor for the same pipe or device, if that is possible. macOS duplicates the descriptor. Linux
 * opens the file again, which fails for a socket and would give a regular file a second, independent position.
 */
function reopen(descriptor: number, mode: number): number | undefined {
  try {
    if (process.platform === "win32") return undefined;
    if (process.platform === "darwin") return openSync(`/dev/fd/${descriptor}`, mode);
    const status = fstatSync(descriptor);
    const path = `/proc/self/fd/${descriptor}`;
    if (status.isFIFO()) return openPipe(path, mode);
    return status.isCharacterDevice() ? openSync(path, mode | O_NOCTTY) : undefined;
  } catch {
    return undefined;
  }
}

/** Opening a named pipe blocks until its other end is open, which may be never. So we open both ends for a moment. */
function openPipe(path: string, mode: number): number {
  const placeholder = openSync("/dev/null", O_RDONLY);
  let bothEnds: number;
  try {
    bothEnds = openSync(path, O_RDWR);
  } finally {
    // The placeholder has kept the lowest free descriptor for the result, which `replace` relies on.
    closeSync(placeholder);
  }
  try {
    return openSync(path, mode);
  } finally {
    closeSync(bothEnds);
  }
}

/** Stands in for `dup2`, relying on `open` to return the lowest free descriptor. */
function replace(descriptor: number, open: () => number | undefined): boolean {
  closeSync(descriptor);
  return open() === descriptor;
}

/**
 * Opens an unlinked file as descriptor 1, which must be closed. Returns a function that copies new output to stderr.
 */
function spoolStdout(): () => void {
  const path = join(tmpdir(), `nu-plugin-${process.pid}-${Math.random().toString(36).slice(2)}`);
  try {
    openSync(path, O_RDWR | O_APPEND | O_CREAT | O_EXCL, 0o600);
    unlinkSync(path);
  } catch {
    openSync("/dev/null", O_RDWR);
  }
  const buffer = Buffer.allocUnsafe(16 * 1024);
  let position = 0;
  function flush(): void {
    try {
      for (let size = -1; size !== 0; position += size) {
        size = readSync(1, buffer, 0, buffer.length, position);
        writeAll(2, buffer.subarray(0, size));
      }
    } catch {
      // Writing to stderr failed, so there is nowhere to report the error.
    }
  }
  setInterval(flush, FLUSH_INTERVAL_MS).unref();
  process.on("exit", flush);
  return flush;
}

/**
 * The fallback when stdout cannot be reopened. It redirects `console`, but not the output of a child process. Node's
 * streams take 10 ms to load, so they are created on first use.
 */
function redirectConsole(): void {
  // Passing `process` as a value adds 4 MB to an executable. Only Windows pays that, since on other systems Nushell's
  // pipes can always be reopened.
  if (process.platform === "win32") {
    Object.defineProperty(process, "stdout", { configurable: true, get: () => process.stderr });
  }
  let stderrConsole: Pick<Console, "log"> | undefined;
  const names = "log info debug error warn dir dirxml table trace group groupCollapsed groupEnd count";
  for (const name of names.split(" ") as "log"[]) {
    console[name] = (...values: unknown[]): void => {
      stderrConsole ??= new console.Console(process.stderr);
      stderrConsole[name](...values);
    };
  }
  console.write = (...pieces): number => {
    for (const piece of pieces) process.stderr.write(piece as string);
    return pieces.length;
  };
}
