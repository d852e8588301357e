/** Splits a paragraph into chunks for `--reflow`, only at places where a line break does not change the meaning. */
import { checkpoint } from "#text";
import type { ClusterGrid } from "../layout/styled-text.ts";
import type { Chunks } from "./chunks.ts";
import { strictJoinSeparator } from "./join.ts";
import { looksLikeStructure } from "./structure.ts";
import type { TextSyntax } from "./syntax.ts";

/** Inline spans that must not break. Their length is bounded, in case a delimiter is unpaired. */
const SPANS = [
  String.raw`\\[^ ]`,
  // A code span, but not a word in old-style quotes such as `this'
  String.raw`(\x60+)(?!\x60)(?:(?![^ \x60]{1,60}'[ .,;:)]).{1,200}?(?<!\x60)\2(?!\x60))?`,
  // A tag, an image's text, a link's address and title
  String.raw`<[A-Za-z/!][^<>]{0,400}>|!\[[^[\]]{0,200}\]|\]\([^()]{0,400}\)`,
  // A template or documentation tag, a wiki link, a formula
  String.raw`\{[{%@][^{}]{0,200}\}|\[\[[^[\]]{0,200}\]\]|\$[^ $][^$]{0,100}[^ $]\$(?!\w)`,
].join("|");
/** An attribute list of MkDocs, together with the link that it applies to, or an expression of MDX. */
const BRACES = String.raw`(?:\[[^[\]]{0,200}\](?:\([^()]{0,400}\)|\[[^[\]]{0,200}\])?)?\{[^{}]{0,400}\}`;

/** Group 1 matches the spaces outside spans. */
const SPACES_OR_SPAN = new RegExp(`( +)|${SPANS}`, "g");
const SPACES_OR_MARKDOWN_SPAN = new RegExp(`( +)|${SPANS}|${BRACES}`, "g");

const CONTEXT_LENGTH = 8;
const MAX_RESERVED_LENGTH = 256;

/** Yields the offsets at which a new line may start, in ascending order. */
function* findSafeBreaks(plain: string, base: number, { kind, reservedStart }: TextSyntax): Generator<number> {
  // A tag left alone on a paragraph's first line would turn the whole paragraph into an HTML block.
  let mayBeTag = plain[base] === "<";
  const pattern = kind === "markdown" ? SPACES_OR_MARKDOWN_SPAN : SPACES_OR_SPAN;
  for (const { 1: spaces, index } of plain.slice(base).matchAll(pattern)) {
    checkpoint(64);
    if (!spaces) continue;
    const [from, to] = [base + index, base + index + spaces.length];
    const [before, after] = [
      plain.slice(Math.max(from - CONTEXT_LENGTH, base), from),
      plain.slice(to, to + CONTEXT_LENGTH),
    ];
    if (!/^\S/.test(after) || /[\s\\]$/.test(before) || (mayBeTag && before.endsWith(">"))) continue;
    if (strictJoinSeparator(before, after) !== " " || looksLikeStructure(plain, to)) continue;
    // Git deletes a line that starts with `#`, and some Markdown parsers read even `#12` as a heading.
    if (after[0] === "#" || reservedStart?.test(plain.slice(to, to + MAX_RESERVED_LENGTH))) continue;
    mayBeTag = false;
    yield to;
  }
}

/**
 * Splits the clusters from `first` onwards. `joinOffsets` are former line breaks with no space, which may break again.
 */
export function splitAtSpaces(
  plain: string,
  { count, offsets }: ClusterGrid,
  first: number,
  joinOffsets: readonly number[],
  syntax: TextSyntax,
): Chunks {
  const chunks: Chunks = { starts: [first], ends: [], hyphens: new Set() };
  let next = first;
  for (const at of Int32Array.from([
    ...findSafeBreaks(plain, offsets[first] as number, syntax),
    ...joinOffsets,
  ]).sort()) {
    while ((offsets[next] as number) < at) next++;
    // A space that carries a combining mark is text, and cannot be replaced by a break.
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
