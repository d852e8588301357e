/** Words of a POSIX shell. The `shlex` package is no help: it knows no comments, and keeps the backslash of `"\$"`. */
import { checkpoint, SIZE_LIMIT, tooLarge } from "#text";
import { Fault, placeIn } from "../fault.ts";
import { inSlices, Output } from "../output.ts";

/** What POSIX says may need quotes; what Bash and zsh expand as well; and what cannot be seen. */
const SPECIAL = /[|&;<>()$`\\"'*?[#~=%{}!^\s\0-\x1f\x7f-\x9f]/;

export function quote(word: string): string {
  const nul = word.indexOf("\0");
  if (nul >= 0) throw new Fault(`A shell word cannot hold the NUL at ${placeIn(word, nul)}`);
  if (word !== "" && !SPECIAL.test(word)) return word;
  return `'${inSlices(word, (slice) => slice.replaceAll("'", "'\\''"))}'`;
}

/** A value takes more than 32 bytes of a result, so more words than this could not be sent. */
const MOST_WORDS = SIZE_LIMIT / 32;

const ENDS_BARE = /[ \t\n'"\\]/g;
const ENDS_QUOTED = /["\\]/g;

function nextOf(pattern: RegExp, line: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(line)?.index ?? line.length;
}

function unclosed(line: string, at: number): Error {
  return new Fault(`Missing closing quote for the ${line[at]} at ${placeIn(line, at)}`);
}

/** Adds the inside of the double quotes that open at `start`, and gives where they end. */
function readDoubleQuoted(line: string, start: number, word: Output): number {
  for (let at = start + 1; at < line.length; ) {
    const stop = nextOf(ENDS_QUOTED, line, at);
    word.add(line.slice(at, stop));
    if (line[stop] === '"') return stop + 1;
    const escaped = line.charAt(stop + 1);
    if (escaped !== "\n") word.add('$`"\\'.includes(escaped) ? escaped : `\\${escaped}`);
    at = stop + 2;
  }
  throw unclosed(line, start);
}

/** Adds one quoted, escaped or bare part of a word, and gives where it ends. */
function readPart(line: string, at: number, word: Output): number {
  if (line[at] === '"') return readDoubleQuoted(line, at, word);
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

/** Only quotes are removed. Operators, variables and patterns are text. */
export function split(line: string): string[] {
  const words: string[] = [];
  let word: Output | undefined;
  for (let at = 0; at < line.length; ) {
    const unit = line[at];
    checkpoint();
    if (unit === "\\" && line[at + 1] === "\n") at += 2;
    else if (unit === " " || unit === "\t" || unit === "\n") {
      if (word) words.push(word.toString());
      if (words.length > MOST_WORDS) throw tooLarge("The result");
      word = undefined;
      at++;
    } else if (unit === "#" && !word) at = line.indexOf("\n", at) + 1 || line.length;
    else {
      word ??= new Output();
      at = readPart(line, at, word);
    }
  }
  if (word) words.push(word.toString());
  return words;
}
