/**
 * Text measurement for the bundled plugins, imported as `#text`. It is not public API, and the protocol layers never
 * import it.
 *
 * `graphemes.ts` splits text into grapheme clusters (user-perceived characters), and `columns.ts` finds their display
 * width. `width.ts` measures a program's output, after `escapes.ts` and `overstrikes.ts` have removed its styling.
 * `chunks.ts` lets each of these work on a stream, and `utf8.ts` is a fast path for short strings.
 */
export { checkpoint } from "../guard/checkpoint.ts";
export { SIZE_LIMIT, tooLarge } from "../guard/limits.ts";
export { type Meter, measureInPieces } from "./chunks.ts";
export { type Ruler, rulerFor, TAB_SIZE, tabWidth } from "./columns.ts";
export { findEscapes, hasEscapes, stripEscapes } from "./escapes.ts";
export { clusterMeter, clustersOf, countClusters, countCodePoints, runEnd } from "./graphemes.ts";
export { findOverstrikes, plainOf, stripOverstrikes } from "./overstrikes.ts";
export { unicode10Clusters, unicode10Meter } from "./unicode-10.ts";
export { clustersOfUtf8, widthOfUtf8 } from "./utf8.ts";
export { widthMeter, widthOf } from "./width.ts";
