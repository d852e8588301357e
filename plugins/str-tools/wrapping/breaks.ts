import { checkpoint } from "#text";

let linebreak: typeof import("linebreak") | undefined;

const SPACE = 0x20;

function isLetter(code: number): boolean {
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
}

function isCommaOrPeriod(code: number): boolean {
  return code === 0x2c || code === 0x2e;
}

/**
 * Returns the offsets at which UAX 14 allows a line break, including the end of the text. The library dominates the
 * cost of wrapping, so plain ASCII words bypass it: a break between two of them is always allowed, and resets the
 * rules.
 */
export function findLineBreaks(text: string): number[] {
  const breaks: number[] = [];
  let start = 0;
  let nonLetters = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isLetter(code)) continue;
    if (code === SPACE && isLetter(text.charCodeAt(at + 1))) {
      const before = text.charCodeAt(at - 1);
      if (isLetter(before) || isCommaOrPeriod(before)) {
        if (nonLetters === (isCommaOrPeriod(before) ? 1 : 0)) breaks.push(at + 1);
        else addLibraryBreaks(text, start, at + 1, breaks);
        start = at + 1;
        nonLetters = 0;
        continue;
      }
    }
    nonLetters++;
  }
  addLibraryBreaks(text, start, text.length, breaks);
  return breaks;
}

function addLibraryBreaks(text: string, start: number, end: number, breaks: number[]): void {
  linebreak ??= require("linebreak") as typeof import("linebreak");
  const breaker = new linebreak.LineBreaker(text.slice(start, end));
  for (let found = breaker.nextBreak(); found; found = breaker.nextBreak()) {
    breaks.push(start + found.position);
    checkpoint(64);
  }
}
