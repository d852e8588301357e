import { checkpoint, SIZE_LIMIT, tooLarge } from "#text";

/** Builds a string from parts. It throws at the size limit, so that a huge result cannot exhaust memory. */
export class Output {
  private done = "";
  private parts: string[] = [];
  length = 0;

  add(part: string): void {
    this.length += part.length;
    if (this.length > SIZE_LIMIT) throw tooLarge("The result");
    checkpoint(part.length + 16);
    // Parts are joined in batches, because millions of small strings use far more memory than their text.
    if (this.parts.push(part) < 4096) return;
    this.done += this.parts.join("");
    this.parts = [];
  }

  toString(): string {
    return this.done + this.parts.join("");
  }
}

/** Like `String.prototype.repeat`, but throws at the size limit. */
export function repeat(text: string, times: number): string {
  if (text.length * times > SIZE_LIMIT) throw tooLarge("The result");
  return text.repeat(times);
}

const SLICE = 1 << 16;

/** Characters that never combine with the preceding one, in any normal form or emoji, so a slice can start at them. */
const SAFE_CUT = /[\0-\x7f\u4e00-\u9fff]/g;

/** Transforms a long text slice by slice, checking for Ctrl-C and the size limit between slices. */
export function inSlices(text: string, change: (slice: string) => string): string {
  if (text.length <= SLICE) return change(text);
  const output = new Output();
  for (let at = 0; at < text.length; ) {
    SAFE_CUT.lastIndex = at + SLICE;
    const end = SAFE_CUT.exec(text)?.index ?? text.length;
    output.add(change(text.slice(at, end)));
    checkpoint(SLICE);
    at = end;
  }
  return output.toString();
}
