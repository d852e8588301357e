/**
 * An overstrike is a character, a backspace and another character printed on top: `b\bb` is bold, and `_\bb` is
 * underlined. Line printers styled text this way, and `man` still does.
 */
import { checkpoint } from "../guard/checkpoint.ts";
import { getWidthMeasurer } from "./columns.ts";
import { stripEscapes } from "./escapes.ts";
import { lastClusterStart, splitGraphemes } from "./graphemes.ts";

export interface Overstrike {
  readonly start: number;
  readonly end: number;
  /** The grapheme cluster that is displayed. */
  readonly letter: string;
}

function isPrintable(cluster: string): boolean {
  const code = cluster.charCodeAt(0);
  return code >= 0xa0 || (code >= 0x20 && code < 0x7f);
}

/** The text must contain no escapes. A backspace is an overstrike only between two printable characters. */
export function* findOverstrikes(text: string): Generator<Overstrike> {
  let from = 0;
  for (let at = text.indexOf("\b"); at >= 0; at = text.indexOf("\b", from)) {
    checkpoint(64);
    const found = parseOverstrike(text, from, at);
    if (found) yield found;
    from = found ? found.end : at + 1;
  }
}

function parseOverstrike(text: string, from: number, backspace: number): Overstrike | undefined {
  let start = from + lastClusterStart(text.slice(from, backspace));
  let letter = text.slice(start, backspace);
  if (!isPrintable(letter)) return undefined;
  let end = backspace;
  while (text[end] === "\b") {
    checkpoint(64);
    const backspaces = text[end + 1] === "\b" ? 2 : 1;
    const [next = ""] = splitGraphemes(text.slice(end + backspaces));
    if (!isPrintable(next)) break;
    // For a wide character, some formatters write two backspaces, and two underscores to underline it.
    if (backspaces === 2) {
      const isUnderlined = end === backspace && letter === "_" && start > from && text[start - 1] === "_";
      if (getWidthMeasurer(false).runWidth(next) !== 2 || (next !== letter && !isUnderlined)) break;
      if (isUnderlined) start--;
    }
    // Keep the letter if what follows is its underline, or its own combining mark, which groff repeats separately.
    if (next !== "_" && !letter.endsWith(next)) letter = next;
    end += backspaces + next.length;
  }
  return end > backspace ? { start, end, letter } : undefined;
}

/**
 * Replaces each overstrike with the character that it displays. `shouldStrip` can select overstrikes by their source
 * text.
 */
export function stripOverstrikes(text: string, shouldStrip?: (source: string) => boolean): string {
  if (!text.includes("\b")) return text;
  let result = "";
  let at = 0;
  for (const { start, end, letter } of findOverstrikes(text)) {
    if (shouldStrip && !shouldStrip(text.slice(start, end))) continue;
    result += text.slice(at, start) + letter;
    at = end;
  }
  return result + text.slice(at);
}

/** Removes escape sequences and overstrikes, which leaves the visible text. */
export function stripStyling(text: string): string {
  return stripOverstrikes(stripEscapes(text));
}

/** Returns the start of the trailing text that the next chunk could turn into an overstrike, or extend as one. */
export function unfinishedOverstrikeStart(text: string): number {
  const mayBeInsideOverstrike = (at: number): boolean =>
    text[at - 1] === "\b" || text[at] === "\b" || (text.startsWith("__", at - 1) && (text[at + 1] ?? "\b") === "\b");
  let start = lastClusterStart(text);
  while (start > 0 && mayBeInsideOverstrike(start)) {
    checkpoint(64);
    start = lastClusterStart(text.slice(0, start));
  }
  return start;
}
