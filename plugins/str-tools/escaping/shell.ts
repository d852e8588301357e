/** Quotes and splits POSIX shell words. The `shlex` package is not used: it has no comments, and mishandles `"\$"`. */
import { checkpoint, SIZE_LIMIT, tooLarge } from "#text";
import { Fault, placeIn } from "../fault.ts";
import { inSlices } from "../output.ts";
import { addDollarQuoted } from "./dollar-quotes.ts";
import { Unescaped } from "./unescaped.ts";

/** The characters that POSIX says may need quoting, those that Bash and zsh also expand, and invisible ones. */
const SPECIAL = /[|&;<>()$`\\"'*?[#~=%{}!^\s\0-\x1f\x7f-\x9f]/;

export function quote(word: string): string {
  const nul = word.indexOf("\0");
  if (nul >= 0) throw new Fault(`A shell word cannot contain the NUL at ${placeIn(word, nul)}`);
  if (word !== "" && !SPECIAL.test(word)) return word;
  return `'${inSlices(word, (slice) => slice.replaceAll("'", "'\\''"))}'`;
}

/** An encoded value takes more than 32 bytes, so a longer list would exceed the size limit. */
const MOST_WORDS = SIZE_LIMIT / 32;

const ENDS_BARE = /[ \t\n'"\\$]|\r\n/g;
const ENDS_QUOTED = /["\\]/g;
const ENDS_DOLLAR_QUOTED = /['\\]/g;

function nextOf(pattern: RegExp, line: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(line)?.index ?? line.length;
}

function unclosed(line: string, at: number): Error {
  return new Fault(`Missing closing quote for the ${line[at]} at ${placeIn(line, at)}`);
}

/** Returns the offset after any line continuations (a backslash and a line ending) at `from`. */
function continued(line: string, from: number): number {
  for (let at = from; ; checkpoint()) {
    if (line.startsWith("\\\n", at)) at += 2;
    else if (line.startsWith("\\\r\n", at)) at += 3;
    else return at;
  }
}

/** Appends the double-quoted string that opens at `start` to `word`, and returns the offset after it. */
function readDoubleQuoted(line: string, start: number, word: Unescaped): number {
  for (let at = start + 1; at < line.length; ) {
    const stop = nextOf(ENDS_QUOTED, line, at);
    word.add(line.slice(at, stop));
    if (line[stop] === '"') return stop + 1;
    at = continued(line, stop);
    if (at > stop) continue;
    const escaped = line.charAt(stop + 1);
    word.add('$`"\\'.includes(escaped) ? escaped : `\\${escaped}`);
    at = stop + 2;
  }
  throw unclosed(line, start);
}

/** Appends a literal `$`, or the `$'…'` or `$"…"` that it opens, and returns the offset after it. */
function readDollar(line: string, start: number, word: Unescaped): number {
  const next = continued(line, start + 1);
  if (line[next] === '"') return readDoubleQuoted(line, next, word);
  if (line[next] !== "'") {
    // The second `$` of `$$` cannot open a quoted string.
    word.add(line[next] === "$" ? "$$" : "$");
    return line[next] === "$" ? next + 1 : next;
  }
  let end = nextOf(ENDS_DOLLAR_QUOTED, line, next + 1);
  for (; line[end] === "\\"; checkpoint()) end = nextOf(ENDS_DOLLAR_QUOTED, line, end + 2);
  if (end === line.length) throw unclosed(line, next);
  addDollarQuoted(line, next + 1, end, word);
  return end + 1;
}

/** Appends one quoted, escaped or unquoted part of a word, and returns the offset after it. */
function readPart(line: string, at: number, word: Unescaped): number {
  if (line[at] === '"') return readDoubleQuoted(line, at, word);
  if (line[at] === "$") return readDollar(line, at, word);
  if (line[at] === "'") {
    const end = line.indexOf("'", at + 1);
    if (end < 0) throw unclosed(line, at);
    word.add(line.slice(at + 1, end));
    return end + 1;
  }
  if (line[at] === "\\") {
    word.add(line[at + 1] ?? "\\");
    return at + 2;
  }
  const end = nextOf(ENDS_BARE, line, at);
  word.add(line.slice(at, end));
  return end;
}

/** Splits a line into words, removing quotes and comments. Operators, variables and globs are left as text. */
export function split(line: string): string[] {
  const words: string[] = [];
  let word: Unescaped | undefined;
  for (let at = continued(line, 0); at < line.length; at = continued(line, at)) {
    const unit = line[at];
    checkpoint();
    if (unit === " " || unit === "\t" || unit === "\n" || line.startsWith("\r\n", at)) {
      if (word) words.push(word.toString());
      if (words.length > MOST_WORDS) throw tooLarge("The result");
      word = undefined;
      at++;
    } else if (unit === "#" && !word) at = line.indexOf("\n", at) + 1 || line.length;
    else {
      word ??= new Unescaped(line);
      at = readPart(line, at, word);
    }
  }
  if (word) words.push(word.toString());
  return words;
}
