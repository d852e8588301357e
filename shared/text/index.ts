/** Clusters and cells, for the bundled plugins. The protocol layers never import this, and it is not published API. */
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
