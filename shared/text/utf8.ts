/**
 * Measures short lines without decoding them, which would cost more than the measuring. It cuts them into runs just as
 * `runEnd` does, and remembers the measure of each short run.
 */
import { rulerFor } from "./columns.ts";
import { ALONE, countClusters, JOINING, sortOf, TRAILING } from "./graphemes.ts";

/** A longer text needs checkpoints. */
const LONGEST = 4096;

/** A run of up to three UTF-16 units is remembered under the number that they spell. */
const NO_KEY = 2 ** 48;
const CACHE_SIZE = 1 << 14;

/** Stands for any character that takes two units. They are all of one sort. */
const SURROGATE = 0xd800;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function sizeOf(lead: number): number {
  return lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

function unitAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] as number;
  if (lead < 0x80) return lead;
  const second = (bytes[at + 1] as number) & 63;
  if (lead < 0xe0) return ((lead & 31) << 6) | second;
  return lead < 0xf0 ? ((lead & 15) << 12) | (second << 6) | ((bytes[at + 2] as number) & 63) : SURROGATE;
}

function isControl(code: number): boolean {
  return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

class RunAdder {
  private readonly measure: (run: string) => number;
  /** One more than the measure of each UTF-16 unit that is known to stand alone, and else zero. */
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
    /** The measure of the run in hand while that is one unit, and else -1. */
    let single = 0;
    let open = false;
    for (let at = start; at < end; ) {
      const lead = bytes[at] as number;
      const code = lead < 0x80 ? lead : unitAt(bytes, at);
      const alone = (singles[code] as number) || this.learn(code);
      if (alone > 0 && !open) {
        total += single < 0 ? this.run(bytes, runStart, at) : single;
        runStart = at;
        single = alone - 1;
      } else if (isControl(code)) return undefined;
      else {
        const sort = sortOf(code);
        if (sort !== TRAILING) open = sort === JOINING;
        single = -1;
      }
      at += sizeOf(lead);
    }
    return total + (single < 0 ? this.run(bytes, runStart, end) : single);
  }

  private learn(code: number): number {
    if (isControl(code) || sortOf(code) !== ALONE) return 0;
    this.singles[code] = this.measure(String.fromCharCode(code)) + 1;
    return this.singles[code];
  }

  private run(bytes: Uint8Array, start: number, end: number): number {
    let key = 0;
    for (let at = start; at < end && key < NO_KEY; at += sizeOf(bytes[at] as number)) {
      const code = unitAt(bytes, at);
      key = code === SURROGATE ? NO_KEY : key * 0x10000 + code;
    }
    let measure = this.known.get(key);
    if (measure !== undefined) return measure;
    measure = this.measure(decoder.decode(bytes.subarray(start, end)));
    if (this.known.size === CACHE_SIZE) this.known.clear();
    if (key < NO_KEY) this.known.set(key, measure);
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
