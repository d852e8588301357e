/** `--comment <marker>`: source code, in which only line comments are prose. */
import { checkpoint } from "#text";
import type { TextSyntax } from "./syntax.ts";

/** A comment that Python, an editor or a linter reads. `structure.ts` has those that are recognized in any text. */
const PRAGMA = /^(?:vim?|type|pragma|fmt|isort|mypy|pyright|pylint|ruff|flake8|rubocop):/;
/** Python finds a file's encoding anywhere in a comment on the first two lines. */
const ENCODING = /coding[:=]/;

/** Tracks triple-quoted strings, in which a line that starts with the marker is data and not a comment. */
class TripleQuoteTracker {
  private readonly marker: string;
  private openQuote: string | undefined;

  constructor(marker: string) {
    this.marker = marker;
  }

  /** Whether the line starts inside a string. Must be called with every line in order. */
  contains(plain: string): boolean {
    const startsInside = this.openQuote !== undefined;
    let quote = this.openQuote;
    for (let at = 0; at < plain.length; at++) {
      checkpoint(1);
      const character = plain.charAt(at);
      if (quote === undefined) {
        if (plain.startsWith(this.marker, at)) break;
        if (character !== '"' && character !== "'") continue;
        quote = plain.startsWith(character.repeat(3), at) ? character.repeat(3) : character;
        at += quote.length - 1;
      } else if (character === "\\") at++;
      else if (plain.startsWith(quote, at)) {
        at += quote.length - 1;
        quote = undefined;
      }
    }
    // A single quote that is left open may be an apostrophe, so it ends with its line.
    this.openQuote = quote?.length === 3 ? quote : undefined;
    return startsInside;
  }
}

/** Returns the marker at an offset. It includes longer forms such as `///`, `//!` and `#:`, but not a shebang's `#!`. */
function fullMarkerAt(marker: string, plain: string, at: number): string | undefined {
  if (!plain.startsWith(marker, at)) return undefined;
  let end = at + marker.length;
  while (plain[end] === marker.at(-1)) end++;
  if (plain[end] === ":" || (plain[end] === "!" && plain[end - 1] !== "#")) end++;
  return plain.slice(at, end);
}

export function commentSyntax(marker: string): TextSyntax {
  const strings = new TripleQuoteTracker(marker);
  let lineNumber = 0;
  return {
    kind: "comment",
    isSource: true,
    markerAt: (plain, at) => fullMarkerAt(marker, plain, at),
    isVerbatim({ text: { plain, escapes } }) {
      lineNumber++;
      const indent = plain.search(/[^ \t]|$/);
      const found = strings.contains(plain) ? undefined : fullMarkerAt(marker, plain, indent);
      // Wrapping a styled comment could put an escape sequence before the marker, where it would be code.
      if (found === undefined || escapes.length > 0) return true;
      return PRAGMA.test(plain.slice(indent + found.length).trimStart()) || (lineNumber <= 2 && ENCODING.test(plain));
    },
    reservedStart: PRAGMA,
  };
}
