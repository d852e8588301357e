/** Terminal escape sequences, found just as `string-width` finds them. One that is cut short is text. */
import ansiRegex from "ansi-regex";

const ESCAPES = ansiRegex();
const INTRODUCER = /[\x1b\x90\x98\x9b\x9d-\x9f]/;

export function hasEscapes(text: string): boolean {
  return INTRODUCER.test(text);
}

export function stripEscapes(text: string): string {
  return hasEscapes(text) ? text.replace(ESCAPES, "") : text;
}

export function findEscapes(text: string): Iterable<RegExpExecArray> {
  return hasEscapes(text) ? text.matchAll(ESCAPES) : [];
}

const INTRODUCERS = ["\x1b", "\x90", "\x98", "\x9b", "\x9d", "\x9e", "\x9f"];

/** Each opening, and the first thing after it that settles whether it is a sequence. */
const FORMS: readonly (readonly [opening: RegExp, settled: RegExp])[] = [
  [/^(?:\x1b\]|\x9d)/, /[\x07\x18\x1a\x1b\x80-\x9f]/],
  [/^(?:\x1b[PX^_k]|[\x90\x98\x9e\x9f])/, /[\x18\x1a\x1b\x80-\x9f]/],
  [/^(?:\x1b\[|\x9b)/, /[^ -?]/],
  [/^\x1b/, /[^ -/]/],
];

/** Where a sequence starts that more text could still finish, or else the text's length. */
export function unfinishedEscapeStart(text: string): number {
  // A last ESC may be half of the terminator of the sequence before it.
  const body = text.endsWith("\x1b") ? text.slice(0, -1) : text;
  const start = Math.max(...INTRODUCERS.map((introducer) => body.lastIndexOf(introducer)));
  if (start < 0) return body.length;
  const tail = body.slice(start);
  for (const [opening, settled] of FORMS) {
    const opened = opening.exec(tail);
    if (opened) return settled.test(tail.slice(opened[0].length)) ? body.length : start;
  }
  return body.length;
}
