/** Clusters by Unicode 10's rules, to predict a system that still has them. */
import { checkpoint } from "../guard/checkpoint.ts";
import { Holdback, isLowSurrogate, type Meter } from "./chunks.ts";

/** The package's own types leave this method out. */
interface Splitter {
  nextBreak(text: string, index: number): number;
}

let splitter: Splitter | undefined;

/** The library's time grows with the square of a cluster's length, so it sees only the two ends of a long one. */
const REACH = 32;

function clusterEnd(text: string, start: number): number {
  splitter ??= new (require("grapheme-splitter") as new () => Splitter)();
  const edge = (at: number): number => (isLowSurrogate(text.charCodeAt(at)) ? at + 1 : Math.min(at, text.length));
  let head = "";
  for (let from = start; ; ) {
    checkpoint(1024);
    const to = edge(from + 2 * REACH);
    const end = from + splitter.nextBreak(head + text.slice(from, to), 0) - head.length;
    if (end < to || to === text.length) return end;
    head ||= text.slice(start, edge(start + REACH));
    from = edge(from + REACH);
  }
}

export function* unicode10Clusters(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const end = clusterEnd(text, start);
    yield text.slice(start, end);
    start = end;
  }
}

export function unicode10Meter(): Meter {
  let count = 0;
  const holdback = new Holdback((text, last) => {
    let taken = 0;
    for (const cluster of unicode10Clusters(text)) {
      if (!last && taken + cluster.length === text.length) break;
      taken += cluster.length;
      count++;
    }
    return taken;
  });
  return holdback.meter(() => count);
}
