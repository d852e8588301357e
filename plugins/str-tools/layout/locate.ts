import { hasEscapes, type WidthMeasurer } from "#text";
import { findMatches } from "../grapheme-boundaries.ts";
import { binarySearch, StyledText } from "./styled-text.ts";

export type TextUnit = "cells" | "graphemes" | "bytes";

/** Yields each match's position. Clusters and columns agree with `str slice`, and bytes with `str substring`. */
export function* locate(text: string, needle: string, unit: TextUnit, measurer: WidthMeasurer): Generator<number> {
  // A search for an escape sequence or a backspace must see the raw text.
  const styled = hasEscapes(needle) || needle.includes("\b") ? new StyledText(text) : StyledText.parse(text);
  const matches = findMatches(styled.plain, needle);
  if (unit === "bytes") {
    yield* byteOffsets(styled, matches);
    return;
  }
  const { count, offsets, columns } = styled.grid(measurer);
  for (const at of matches) {
    const index = binarySearch(count, (i) => (offsets[i] as number) >= at);
    yield unit === "cells" ? (columns[index] as number) : index;
  }
}

function* byteOffsets({ plain, escapes }: StyledText, matches: Iterable<number>): Generator<number> {
  let bytes = 0;
  let from = 0;
  let index = 0;
  for (const at of matches) {
    bytes += Buffer.byteLength(plain.slice(from, at));
    from = at;
    for (let next = escapes[index]; next && next.at + next.coveredLength <= at; next = escapes[++index]) {
      bytes += Buffer.byteLength(next.sequence) - Buffer.byteLength(plain.slice(next.at, next.at + next.coveredLength));
    }
    yield bytes;
  }
}
