/** Finds terminal escape sequences with the same pattern as `string-width`. A truncated sequence counts as text. */
import ansiRegex from "ansi-regex";

const ESCAPES = ansiRegex();
const INTRODUCER = /[\x1b\x90\x98\x9b\x9d-\x9f]/;

/** A quick test that may also return true for a truncated sequence. */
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

/**
 * For each kind of sequence (OSC, other control strings, CSI and plain ESC): its prefix, and the characters that
 * either complete it or make it invalid.
 */
const SEQUENCE_KINDS: readonly (readonly [prefix: RegExp, terminator: RegExp])[] = [
  [/^(?:\x1b\]|\x9d)/, /[\x07\x18\x1a\x1b\x80-\x9f]/],
  [/^(?:\x1b[PX^_k]|[\x90\x98\x9e\x9f])/, /[\x18\x1a\x1b\x80-\x9f]/],
  [/^(?:\x1b\[|\x9b)/, /[^ -?]/],
  [/^\x1b/, /[^ -/]/],
];

/**
 * Returns the start of a trailing sequence that the next chunk could complete, or the text's length if there is none.
 */
export function unfinishedEscapeStart(text: string): number {
  // A final ESC may be the first half of `ESC \`, which terminates the sequence before it.
  const body = text.endsWith("\x1b") ? text.slice(0, -1) : text;
  const start = Math.max(...INTRODUCERS.map((introducer) => body.lastIndexOf(introducer)));
  if (start < 0) return body.length;
  const tail = body.slice(start);
  for (const [prefix, terminator] of SEQUENCE_KINDS) {
    const match = prefix.exec(tail);
    if (match) return terminator.test(tail.slice(match[0].length)) ? body.length : start;
  }
  return body.length;
}
