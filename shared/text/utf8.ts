/**
 * Measures short lines without decoding them, which would cost more than the measuring. It cuts them into runs just as
 * `runEnd` does, and remembers the measure of each short run.
 */
import { rulerFor } from "./cells.ts";
import { ALONE, countClusters, JOINING, sortOf, TRAILING } from "./clusters.ts";

/** A longer text needs checkpoints. */
const LONGEST = 4096;

/** Three UTF-16 units fit a number exactly. */
const LONGEST_KEY = 3;
const CACHE_SIZE = 1 << 14;

class RunAdder {
  private readonly measure: (run: string) => number;
  /** One more than the measure of each UTF-16 unit, or zero if not yet asked. */
  private readonly singles = new Uint8Array(0x10000);
  private readonly known = new Map<number, number>();

  constructor(measure: (run: string) => number) {
    this.measure = measure;
  }

  /** Undefined for a text that is long or has a control in it. The bytes must be valid UTF-8. */
  sum(bytes: Uint8Array, start: number, end: number): number | undefined {
    if (end - start > LONGEST) return undefined;
    const { singles } = this;
    let total = 0;
    let runStart = start;
    let units = 0;
    let key = 0;
    let open = false;
    for (let at = start; at < end; ) {
      const from = at;
      let code = bytes[at++] as number;
      if (code >= 0xf0) {
        // Any surrogate has the right sort, but is no key.
        code = 0xd800;
        at += 3;
        units += LONGEST_KEY;
      } else if (code >= 0xe0)
        code = ((code & 15) << 12) | (((bytes[at++] as number) & 63) << 6) | ((bytes[at++] as number) & 63);
      else if (code >= 0x80) code = ((code & 31) << 6) | ((bytes[at++] as number) & 63);
      if (code < 0xa0 && (code < 0x20 || code >= 0x7f)) return undefined;
      const sort = sortOf(code);
      if (sort === ALONE && !open) {
        const single = units === 1 ? (singles[key] as number) : 0;
        total += single > 0 ? single - 1 : this.run(bytes, runStart, from, units, key);
        runStart = from;
        units = 1;
        key = code;
      } else {
        if (sort !== TRAILING) open = sort === JOINING;
        units++;
        key = key * 0x10000 + code;
      }
    }
    return total + this.run(bytes, runStart, end, units, key);
  }

  private run(bytes: Uint8Array, start: number, end: number, units: number, key: number): number {
    if (units === 0) return 0;
    const known =
      units === 1 ? (this.singles[key] as number) - 1 : units > LONGEST_KEY ? -1 : (this.known.get(key) ?? -1);
    if (known >= 0) return known;
    const measure = this.measure(Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString());
    if (units === 1) this.singles[key] = measure + 1;
    else if (units <= LONGEST_KEY) {
      if (this.known.size === CACHE_SIZE) this.known.clear();
      this.known.set(key, measure);
    }
    return measure;
  }
}

let clusters: RunAdder | undefined;
const cells: RunAdder[] = [];

/** What `countClusters` gives, or undefined. */
export function clustersOfUtf8(bytes: Uint8Array, start: number, end: number): number | undefined {
  clusters ??= new RunAdder(countClusters);
  return clusters.sum(bytes, start, end);
}

/** What `widthOf` gives, or undefined. */
export function widthOfUtf8(bytes: Uint8Array, start: number, end: number, ambiguousWide = false): number | undefined {
  const index = ambiguousWide ? 1 : 0;
  cells[index] ??= new RunAdder((run) => rulerFor(ambiguousWide).run(run));
  return cells[index].sum(bytes, start, end);
}
