import { checkpoint, SIZE_LIMIT, sizeLimitError } from "#text";

export function checkResultSize(length: number): void {
  if (length > SIZE_LIMIT) throw sizeLimitError("The result");
}

/** Builds a string from parts. It throws at the size limit, so that a huge result cannot exhaust memory. */
export class StringBuilder {
  private readonly maxKeptLength: number;
  private joined = "";
  private parts: string[] = [];
  /** How many more bytes than code units the dropped parts have. */
  private extraBytes = 0;
  length = 0;

  /** A string longer than `maxKeptLength` is dropped, and only measured. */
  constructor(maxKeptLength: number = SIZE_LIMIT) {
    this.maxKeptLength = maxKeptLength;
  }

  get isDropped(): boolean {
    return this.length > this.maxKeptLength;
  }

  add(part: string): void {
    this.length += part.length;
    checkpoint(part.length + 16);
    if (this.isDropped) this.drop(part);
    // Parts are joined in batches, because millions of small strings use far more memory than their text.
    else if (this.parts.push(part) === 4096) {
      this.joined += this.parts.join("");
      this.parts = [];
    }
  }

  toString(): string {
    return this.joined + this.parts.join("");
  }

  private drop(part: string): void {
    this.joined = "";
    this.extraBytes += Buffer.byteLength(part) - part.length;
    checkResultSize(this.length + this.extraBytes);
  }
}

/**
 * Returns what `write` adds. If that is far longer than expected, it is only measured, and `write` is called again if it
 * fits. A result past the size limit is therefore refused before it is built.
 */
export function buildString(expectedLength: number, write: (output: StringBuilder) => void): string {
  let output = new StringBuilder(Math.min(Math.floor(SIZE_LIMIT / 32 + 1.5 * expectedLength), SIZE_LIMIT));
  write(output);
  if (output.isDropped) {
    output = new StringBuilder();
    // The memory of the two passes would otherwise add up.
    Bun.gc(true);
    write(output);
  }
  return output.toString();
}

/** Like `String.prototype.repeat`, but throws at the size limit. */
export function repeat(text: string, times: number): string {
  checkResultSize(text.length * times);
  return text.repeat(times);
}

const SLICE_SIZE = 1 << 16;

/** Characters that never combine with the preceding one, in any normal form or emoji, so a slice can start at them. */
const SLICE_BOUNDARY = /[[\p{ASCII}\p{Cased_Letter}\p{Zs}\u4e00-\u9fff]--\p{Extended_Pictographic}]/gv;

/** Transforms a long text slice by slice, checking for Ctrl-C and the size limit between slices. */
export function mapSlices(text: string, transform: (slice: string) => string): string {
  if (text.length <= SLICE_SIZE) return transform(text);
  const output = new StringBuilder();
  for (let at = 0; at < text.length; ) {
    SLICE_BOUNDARY.lastIndex = at + SLICE_SIZE;
    const end = SLICE_BOUNDARY.exec(text)?.index ?? text.length;
    output.add(transform(text.slice(at, end)));
    checkpoint(SLICE_SIZE);
    at = end;
  }
  return output.toString();
}
