/**
 * Takes the protocol off descriptors 0 and 1, where one stray byte from a handler or its child would end the
 * connection. Bun has no `dup2`, and calling C for it adds 10 MB to an executable, so they are opened again by name.
 */
import { closeSync, constants, fstatSync, openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeAll } from "./print.ts";

export interface Descriptors {
  readonly input: number;
  readonly output: number;
  /** Passes on to stderr what was printed, where that does not happen by itself. */
  readonly flushPrintedOutput: () => void;
}

const { O_APPEND, O_CREAT, O_EXCL, O_NOCTTY, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const PASS_ON_MS = 100;

let claimed: Descriptors | undefined;
let connect: ((name: string) => number) | undefined;

/** Lets Nushell start this plugin again with `--local-socket`, and leave it the terminal as stdin. */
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
  claimed ??= usesLocalSocket() ? claimOutput() : claimBoth();
  return claimed;
}

/** The first connection carries what the engine says, and the second the replies. */
export function connectLocalSocket(name: string): Descriptors {
  if (!connect) throw new Error("this plugin does not offer one");
  return { ...claimDescriptors(), input: connect(name), output: connect(name) };
}

function claimBoth(): Descriptors {
  const input = copyOf(0, O_RDONLY);
  if (input !== undefined) replace(0, () => openSync("/dev/null", O_RDONLY));
  const output = copyOf(1, O_WRONLY);
  if (output === undefined) divertInJavaScript();
  return {
    input: input ?? 0,
    output: output ?? 1,
    flushPrintedOutput: output === undefined ? nothingToPass : divert(),
  };
}

/** On a socket nothing is at risk, but a prompt must not land in the file that the shell's output goes to. */
function claimOutput(): Descriptors {
  return { input: 0, output: 1, flushPrintedOutput: process.platform === "win32" ? nothingToPass : divert() };
}

function nothingToPass(): void {}

function divert(): () => void {
  return replace(1, () => copyOf(2, O_WRONLY)) ? nothingToPass : spool();
}

/** On macOS this duplicates. Linux opens anew, which fails for a socket and would give a file a second position. */
function copyOf(descriptor: number, mode: number): number | undefined {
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

/** Opening a named pipe waits for its other end, which may have left. So we are both ends for a moment. */
function openPipe(path: string, mode: number): number {
  const lowest = openSync("/dev/null", O_RDONLY);
  let bothEnds: number;
  try {
    bothEnds = openSync(path, O_RDWR);
  } finally {
    // The lowest free number is for the result.
    closeSync(lowest);
  }
  try {
    return openSync(path, mode);
  } finally {
    closeSync(bothEnds);
  }
}

/** A new descriptor gets the lowest number that is free. */
function replace(descriptor: number, open: () => number | undefined): boolean {
  closeSync(descriptor);
  return open() === descriptor;
}

/** Makes descriptor 1, which is closed, a nameless file, and gives a function that copies its news to stderr. */
function spool(): () => void {
  const path = join(tmpdir(), `nu-plugin-${process.pid}-${Math.random().toString(36).slice(2)}`);
  try {
    openSync(path, O_RDWR | O_APPEND | O_CREAT | O_EXCL, 0o600);
    unlinkSync(path);
  } catch {
    openSync("/dev/null", O_RDWR);
  }
  const buffer = Buffer.allocUnsafe(16 * 1024);
  let position = 0;
  function passOn(): void {
    try {
      for (let size = -1; size !== 0; position += size) {
        size = readSync(1, buffer, 0, buffer.length, position);
        writeAll(2, buffer.subarray(0, size));
      }
    } catch {
      // Nobody is left to tell.
    }
  }
  setInterval(passOn, PASS_ON_MS).unref();
  process.on("exit", passOn);
  return passOn;
}

/** The next best, which does not reach a child process. Node's streams take 10 ms to load, so they wait for a use. */
function divertInJavaScript(): void {
  // Naming `process` as a whole adds 4 MB to an executable, and elsewhere Nushell's pipes never lead here.
  if (process.platform === "win32") {
    Object.defineProperty(process, "stdout", { configurable: true, get: () => process.stderr });
  }
  let toStderr: Pick<Console, "log"> | undefined;
  const names = "log info debug error warn dir dirxml table trace group groupCollapsed groupEnd count";
  for (const name of names.split(" ") as "log"[]) {
    console[name] = (...values: unknown[]): void => {
      toStderr ??= new console.Console(process.stderr);
      toStderr[name](...values);
    };
  }
  console.write = (...pieces): number => {
    for (const piece of pieces) process.stderr.write(piece as string);
    return pieces.length;
  };
}
