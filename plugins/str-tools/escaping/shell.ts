/** Quotes and splits POSIX shell words. The `shlex` package is not used: it has no comments, and mishandles `"\$"`. */
import { checkpoint } from "#text";
import { describeOffset, InputError } from "../input-error.ts";
import { mapSlices } from "../string-builder.ts";
import { addDollarQuoted } from "./dollar-quotes.ts";
import { UnescapeBuffer } from "./unescape-buffer.ts";

/** The characters that POSIX says may need quoting, those that Bash and zsh also expand, and invisible ones. */
const NEEDS_QUOTES = /[|&;<>()$`\\"'*?[#~=%{}!^\s\0-\x1f\x7f-\x9f]/;

export function shellQuote(word: string): string {
  const nul = word.indexOf("\0");
  if (nul >= 0) throw new InputError(`A shell word cannot contain the NUL at ${describeOffset(word, nul)}`);
  if (word !== "" && !NEEDS_QUOTES.test(word)) return word;
  return `'${mapSlices(word, (slice) => slice.replaceAll("'", "'\\''"))}'`;
}

const UNQUOTED_STOP = /[ \t\n'"\\$]|\r\n/g;
const DOUBLE_QUOTED_STOP = /["\\]/g;
const DOLLAR_QUOTED_STOP = /['\\]/g;

function searchFrom(pattern: RegExp, line: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(line)?.index ?? line.length;
}

function unclosedQuote(line: string, at: number): Error {
  return new InputError(`Missing closing quote for the ${line[at]} at ${describeOffset(line, at)}`);
}

/** Returns the offset after any line continuations (a backslash and a line ending) at `from`. */
function skipContinuations(line: string, from: number): number {
  for (let at = from; ; checkpoint()) {
    if (line.startsWith("\\\n", at)) at += 2;
    else if (line.startsWith("\\\r\n", at)) at += 3;
    else return at;
  }
}

/** Appends the double-quoted string that opens at `start` to `word`, and returns the offset after it. */
function readDoubleQuoted(line: string, start: number, word: UnescapeBuffer): number {
  for (let at = start + 1; at < line.length; ) {
    const stop = searchFrom(DOUBLE_QUOTED_STOP, line, at);
    word.add(line.slice(at, stop));
    if (line[stop] === '"') return stop + 1;
    at = skipContinuations(line, stop);
    if (at > stop) continue;
    const escaped = line.charAt(stop + 1);
    word.add('$`"\\'.includes(escaped) ? escaped : `\\${escaped}`);
    at = stop + 2;
  }
  throw unclosedQuote(line, start);
}

/** Appends a literal `$`, or the `$'…'` or `$"…"` that it opens, and returns the offset after it. */
function readDollar(line: string, start: number, word: UnescapeBuffer): number {
  const next = skipContinuations(line, start + 1);
  if (line[next] === '"') return readDoubleQuoted(line, next, word);
  if (line[next] !== "'") {
    // The second `$` of `$$` cannot open a quoted string.
    word.add(line[next] === "$" ? "$$" : "$");
    return line[next] === "$" ? next + 1 : next;
  }
  let end = searchFrom(DOLLAR_QUOTED_STOP, line, next + 1);
  for (; line[end] === "\\"; checkpoint()) end = searchFrom(DOLLAR_QUOTED_STOP, line, end + 2);
  if (end === line.length) throw unclosedQuote(line, next);
  addDollarQuoted(line, next + 1, end, word);
  return end + 1;
}

/** Appends one quoted, escaped or unquoted part of a word, and returns the offset after it. */
function readPart(line: string, at: number, word: UnescapeBuffer): number {
  if (line[at] === '"') return readDoubleQuoted(line, at, word);
  if (line[at] === "$") return readDollar(line, at, word);
  if (line[at] === "'") {
    const end = line.indexOf("'", at + 1);
    if (end < 0) throw unclosedQuote(line, at);
    word.add(line.slice(at + 1, end));
    return end + 1;
  }
  if (line[at] === "\\") {
    word.add(line[at + 1] ?? "\\");
    return at + 2;
  }
  const end = searchFrom(UNQUOTED_STOP, line, at);
  word.add(line.slice(at, end));
  return end;
}

/** Splits a line into words, removing quotes and comments. Operators, variables and globs are left as text. */
export function* shellSplit(line: string): Generator<string> {
  let word: UnescapeBuffer | undefined;
  for (let at = skipContinuations(line, 0); at < line.length; at = skipContinuations(line, at)) {
    const character = line[at];
    checkpoint();
    if (character === " " || character === "\t" || character === "\n" || line.startsWith("\r\n", at)) {
      if (word) yield word.toString();
      word = undefined;
      at++;
    } else if (character === "#" && !word) at = line.indexOf("\n", at) + 1 || line.length;
    else {
      word ??= new UnescapeBuffer(line);
      at = readPart(line, at, word);
    }
  }
  if (word) yield word.toString();
}
