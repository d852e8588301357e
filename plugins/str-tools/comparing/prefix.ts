import { checkpoint, splitGraphemes } from "#text";

/** Returns the longest common prefix that consists of whole grapheme clusters. */
export function commonPrefix(a: string, b: string): string {
  const others = splitGraphemes(b);
  let size = 0;
  for (const cluster of splitGraphemes(a)) {
    if (cluster !== others.next().value) break;
    size += cluster.length;
    checkpoint();
  }
  return a.slice(0, size);
}
