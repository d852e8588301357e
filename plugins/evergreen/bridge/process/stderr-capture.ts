/**
 * Collects what a probed plugin prints on stderr. It uses a file without a name, because a plugin may outlive this
 * process, and writing to a pipe would then kill it.
 */
import { closeSync, fstatSync, ftruncateSync, openSync, readSync, unlinkSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { tryRead } from "./try-read.ts";

const MAX_BYTES = 1000;

function openNamelessFile(): number {
  const path = join(tmpdir(), `nu-evergreen-${crypto.randomUUID()}`);
  const descriptor = openSync(path, "ax+", 0o600);
  unlinkSync(path);
  return descriptor;
}

export class StderrCapture implements Disposable {
  /** A plugin can still be probed where there is no temporary directory. */
  readonly descriptor: number = tryRead(openNamelessFile) ?? openSync(devNull, "r+");

  /** Returns the end of the output, where a traceback has its cause, as one line that is safe to print. */
  text(): string {
    const start = Math.max(0, fstatSync(this.descriptor).size - MAX_BYTES);
    const bytes = Buffer.alloc(MAX_BYTES);
    const end = bytes.toString("utf8", 0, readSync(this.descriptor, bytes, 0, MAX_BYTES, start));
    const line = Bun.stripANSI(end).replace(/[\s\p{Cc}]+/gu, " ");
    return (start > 0 ? "…" : "") + line.trim();
  }

  clear(): void {
    tryRead(() => ftruncateSync(this.descriptor));
  }

  [Symbol.dispose](): void {
    closeSync(this.descriptor);
  }
}
