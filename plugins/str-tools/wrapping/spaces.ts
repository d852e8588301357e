/** Cuts a paragraph into chunks only where a break means what is there now. */
import { checkpoint } from "#text";
import type { Grid } from "../layout/styled.ts";
import type { Chunks } from "./chunks.ts";
import { strictSeam } from "./seam.ts";
import { looksLikeStructure } from "./structure.ts";

/** Spaces, or a stretch whose spaces are its own. Each is bounded, so that a stray sign holds little together. */
const SPACES_OR_SPAN = new RegExp(
  [
    "( +)",
    String.raw`\\[^ ]`,
    // Code, but not a word in the old manner of quoting, `so'
    String.raw`(\x60+)(?!\x60)(?:(?![^ \x60]{1,60}'[ .,;:)]).{1,200}?(?<!\x60)\2(?!\x60))?`,
    // A tag, an image's text, a link's address and title
    String.raw`<[A-Za-z/!][^<>]{0,400}>|!\[[^[\]]{0,200}\]|\]\([^()]{0,400}\)`,
    // A template's or a documentation tool's tag, a wiki's link, a formula
    String.raw`\{[{%@][^{}]{0,200}\}|\[\[[^[\]]{0,200}\]\]|\$[^ $][^$]{0,100}[^ $]\$(?!\w)`,
  ].join("|"),
  "g",
);

const REACH = 8;

/** The offsets at which a line may start, in order. */
function* afterSpaces(plain: string, base: number): Generator<number> {
  // A tag alone on a paragraph's first line would make HTML of all the rest.
  let mayBeTag = plain[base] === "<";
  for (const { 1: spaces, index } of plain.slice(base).matchAll(SPACES_OR_SPAN)) {
    checkpoint(64);
    if (!spaces) continue;
    const [from, to] = [base + index, base + index + spaces.length];
    const [before, after] = [plain.slice(Math.max(from - REACH, base), from), plain.slice(to, to + REACH)];
    if (!/^\S/.test(after) || /[\s\\]$/.test(before) || (mayBeTag && before.endsWith(">"))) continue;
    if (strictSeam(before, after) !== " " || looksLikeStructure(plain, to)) continue;
    mayBeTag = false;
    yield to;
  }
}

/** Of the clusters from `first` on. `seams` are breaks that the text had before, with no space. */
export function chunksAtSpaces(
  plain: string,
  { count, offsets }: Grid,
  first: number,
  seams: readonly number[],
): Chunks {
  const chunks: Chunks = { starts: [first], ends: [], hyphens: new Set() };
  let next = first;
  for (const at of Int32Array.from([...afterSpaces(plain, offsets[first] as number), ...seams]).sort()) {
    while ((offsets[next] as number) < at) next++;
    // A space that carries a mark is none.
    if (offsets[next] !== at) continue;
    let end = next;
    while (plain[offsets[end - 1] as number] === " " && offsets[end] === (offsets[end - 1] as number) + 1) end--;
    chunks.ends.push(end);
    chunks.starts.push(next);
  }
  // Spaces at the end may be Markdown's hard break.
  chunks.ends.push(count);
  return chunks;
}
