import { checkpoint, SIZE_LIMIT, tooLarge } from "#text";

/** Builds a result, and gives up at the size limit instead of when memory runs out. */
export class Output {
  private done = "";
  private parts: string[] = [];
  length = 0;

  add(part: string): void {
    this.length += part.length;
    if (this.length > SIZE_LIMIT) throw tooLarge("The result");
    checkpoint(part.length + 16);
    // Millions of small parts would take far more room than their text.
    if (this.parts.push(part) < 4096) return;
    this.done += this.parts.join("");
    this.parts = [];
  }

  toString(): string {
    return this.done + this.parts.join("");
  }
}

export function repeat(text: string, times: number): string {
  if (text.length * times > SIZE_LIMIT) throw tooLarge("The result");
  return text.repeat(times);
}

const SLICE = 1 << 16;

/** Nothing before one of these combines with it, in any normal form or in an emoji. */
const SAFE_CUT = /[\0-\x7f\u4e00-\u9fff]/g;

/** Applies a change to a long text in slices, so that Ctrl-C and the size limit get their turn between them. */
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
