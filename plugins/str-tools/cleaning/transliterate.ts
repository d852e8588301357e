import { checkpoint, clustersOf, countClusters, stripEscapes } from "#text";
import { inSlices, Output } from "../output.ts";
import { normalize } from "./normalize.ts";

let library: typeof import("any-ascii") | undefined;

function toAscii(text: string): string {
  // Loaded late: the table is half a megabyte.
  library ??= require("any-ascii") as typeof import("any-ascii");
  return library.default(text);
}

const MEANINGLESS = /[\p{Private_Use}\p{Unassigned}]/gu;

/** Composed first, so that both spellings of が give `ga`. A character with no known meaning leaves a trace. */
export function deunicode(text: string): string {
  return inSlices(normalize(text, "NFC"), (slice) => toAscii(slice.replace(MEANINGLESS, "[?]")));
}

export interface SlugOptions {
  readonly separator: string;
  /** In clusters. */
  readonly maxLength: number | undefined;
  readonly unicode: boolean;
}

/** A non-Latin letter with its marks, or else a stretch of anything else. */
const KEPT_OR_NOT = /([\p{L}--\p{sc=Latin}][\p{M}--\p{Variation_Selector}]*)|[^\p{L}--\p{sc=Latin}]+/gv;

function keepingScripts(text: string): string {
  const mixed = inSlices(normalize(text, "NFKC"), (slice) =>
    slice.replace(KEPT_OR_NOT, (part, kept?: string) => kept ?? toAscii(part)),
  );
  return normalize(mixed.toLowerCase(), "NFKC");
}

/** A slug that is too long loses whole words, unless even the first does not fit. */
export function slug(text: string, { separator, maxLength, unicode }: SlugOptions): string {
  const visible = stripEscapes(text);
  const lower = unicode ? keepingScripts(visible) : deunicode(visible).toLowerCase();
  const output = new Output();
  let room = maxLength ?? Number.POSITIVE_INFINITY;
  for (const [word] of lower.matchAll(/[\p{L}\p{M}\d]+/gu)) {
    const part = output.length === 0 ? word : separator + word;
    const size = maxLength === undefined ? 0 : countClusters(part);
    checkpoint(64);
    if (size > room)
      return output.length > 0 ? output.toString() : Iterator.from(clustersOf(word)).take(room).toArray().join("");
    output.add(part);
    room -= size;
  }
  return output.toString();
}
