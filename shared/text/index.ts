/**
 * Text measurement for the bundled plugins, imported as `#text`. It is not public API, and the protocol layers never
 * import it.
 *
 * `graphemes.ts` splits text into grapheme clusters (user-perceived characters), and `columns.ts` finds their display
 * width. `width.ts` measures a program's output, after `escapes.ts` and `overstrikes.ts` have removed its styling.
 * `chunks.ts` lets each of these work on a stream, and `utf8.ts` is a fast path for short strings.
 */
export { checkpoint } from "../guard/checkpoint.ts";
export { SIZE_LIMIT, sizeLimitError } from "../guard/limits.ts";
export { decodeUtf8, FileDecoder } from "../run/io/text-decoder.ts";
export { type ChunkCounter, measureInChunks } from "./chunks.ts";
export { getWidthMeasurer, isPrintableAscii, TAB_SIZE, tabWidth, type WidthMeasurer } from "./columns.ts";
export { findEscapes, hasEscapes, stripEscapes } from "./escapes.ts";
export { countCodePoints, countGraphemes, createGraphemeCounter, findRunEnd, splitGraphemes } from "./graphemes.ts";
export { findOverstrikes, stripOverstrikes, stripStyling } from "./overstrikes.ts";
export { createUnicode10Counter, splitUnicode10Graphemes } from "./unicode-10.ts";
export { countGraphemesUtf8, displayWidthUtf8 } from "./utf8.ts";
export { createWidthCounter, displayWidth } from "./width.ts";
