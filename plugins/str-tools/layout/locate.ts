import { checkpoint, clustersOf, hasEscapes, type Ruler, runEnd } from "#text";
import { firstWhere, Styled } from "./styled.ts";

export type Unit = "cells" | "graphemes" | "bytes";

function boundariesOf(text: string): Uint8Array {
  const isBoundary = new Uint8Array(text.length + 1);
  isBoundary[0] = 1;
  for (let at = 0; at < text.length; ) {
    const end = runEnd(text, at);
    checkpoint(end - at);
    if (end === at + 1) isBoundary[++at] = 1;
    else {
      for (const { length } of clustersOf(text.slice(at, end))) {
        at += length;
        isBoundary[at] = 1;
      }
    }
  }
  return isBoundary;
}

/** The offsets of the matches that cover whole clusters and do not overlap. */
export function* matchesIn(text: string, needle: string): Generator<number, undefined> {
  let isBoundary: Uint8Array | undefined;
  for (let at = text.indexOf(needle); at >= 0; ) {
    isBoundary ??= boundariesOf(text);
    const isWhole = isBoundary[at] === 1 && isBoundary[at + needle.length] === 1;
    if (isWhole) yield at;
    checkpoint(needle.length);
    const next = isWhole ? at + needle.length : isBoundary.indexOf(1, at + 1);
    at = text.indexOf(needle, next);
  }
}

/** Clusters and cells are counted as `str slice` counts them, and bytes as `str substring` does: with the escapes. */
export function* locate(text: string, needle: string, unit: Unit, ruler: Ruler): Generator<number> {
  // Whoever looks for an escape or a backspace wants the text as it is.
  const styled = hasEscapes(needle) || needle.includes("\b") ? new Styled(text) : Styled.parse(text);
  const matches = matchesIn(styled.plain, needle);
  if (unit === "bytes") {
    yield* byteOffsets(styled, matches);
    return;
  }
  const { count, offsets, columns } = styled.grid(ruler);
  for (const at of matches) {
    const index = firstWhere(count, (i) => (offsets[i] as number) >= at);
    yield unit === "cells" ? (columns[index] as number) : index;
  }
}

function* byteOffsets({ plain, escapes }: Styled, matches: Iterable<number>): Generator<number> {
  let bytes = 0;
  let from = 0;
  let index = 0;
  for (const at of matches) {
    bytes += Buffer.byteLength(plain.slice(from, at));
    from = at;
    for (let next = escapes[index]; next && next.at + next.covers <= at; next = escapes[++index]) {
      bytes += Buffer.byteLength(next.sequence) - Buffer.byteLength(plain.slice(next.at, next.at + next.covers));
    }
    yield bytes;
  }
}
