/** Bold and underline as a printer made them, and `man` still does: a character, a backspace and another on top. */
import { checkpoint } from "../guard/checkpoint.ts";
import { rulerFor } from "./columns.ts";
import { stripEscapes } from "./escapes.ts";
import { clustersOf, lastClusterStart } from "./graphemes.ts";

export interface Overstrike {
  readonly start: number;
  readonly end: number;
  /** The one cluster that a reader sees there. */
  readonly letter: string;
}

function isPrintable(cluster: string): boolean {
  const code = cluster.charCodeAt(0);
  return code >= 0xa0 || (code >= 0x20 && code < 0x7f);
}

/** Of a text with no escapes. A backspace that has no character on either side of it is only a control. */
export function* findOverstrikes(text: string): Generator<Overstrike> {
  let from = 0;
  for (let at = text.indexOf("\b"); at >= 0; at = text.indexOf("\b", from)) {
    checkpoint(64);
    const found = overstrikeAt(text, from, at);
    if (found) yield found;
    from = found ? found.end : at + 1;
  }
}

function overstrikeAt(text: string, from: number, backspace: number): Overstrike | undefined {
  let start = from + lastClusterStart(text.slice(from, backspace));
  let letter = text.slice(start, backspace);
  if (!isPrintable(letter)) return undefined;
  let end = backspace;
  while (text[end] === "\b") {
    checkpoint(64);
    const steps = text[end + 1] === "\b" ? 2 : 1;
    const [next = ""] = clustersOf(text.slice(end + steps));
    if (!isPrintable(next)) break;
    // Some formatters step back over each cell of a wide character, and underline each.
    if (steps === 2) {
      const underlined = end === backspace && letter === "_" && start > from && text[start - 1] === "_";
      if (rulerFor(false).run(next) !== 2 || (next !== letter && !underlined)) break;
      if (underlined) start--;
    }
    // An underline may come last, and groff strikes a letter's mark again by itself.
    if (next !== "_" && !letter.endsWith(next)) letter = next;
    end += steps + next.length;
  }
  return end > backspace ? { start, end, letter } : undefined;
}

/** Puts its letter in the place of each overstrike, or of each whose source is `chosen`. */
export function stripOverstrikes(text: string, chosen?: (source: string) => boolean): string {
  if (!text.includes("\b")) return text;
  let result = "";
  let at = 0;
  for (const { start, end, letter } of findOverstrikes(text)) {
    if (chosen && !chosen(text.slice(start, end))) continue;
    result += text.slice(at, start) + letter;
    at = end;
  }
  return result + text.slice(at);
}

/** The text that a reader sees. */
export function plainOf(text: string): string {
  return stripOverstrikes(stripEscapes(text));
}

/** Where an overstrike starts that more text could still make or add to. */
export function unfinishedOverstrikeStart(text: string): number {
  const isTied = (at: number): boolean =>
    text[at - 1] === "\b" || text[at] === "\b" || (text.startsWith("__", at - 1) && (text[at + 1] ?? "\b") === "\b");
  let start = lastClusterStart(text);
  while (start > 0 && isTied(start)) {
    checkpoint(64);
    start = lastClusterStart(text.slice(0, start));
  }
  return start;
}
