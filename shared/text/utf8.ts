/**
 * A fast path that measures short strings as UTF-8 bytes, since decoding them would cost more than measuring them.
 * It splits the bytes into the same runs as `findRunEnd`, and caches the result for each short run.
 */
import { getWidthMeasurer } from "./columns.ts";
import { BASE, countGraphemes, EXTENDING, getBreakClass, JOINING } from "./graphemes.ts";

/** Longer text takes the normal path, which checks for Ctrl-C. */
const MAX_BYTES = 4096;

/**
 * A run's cache key is its UTF-16 code units packed into one number. Keys from this value on (over three units) are not
 * cached.
 */
const KEY_LIMIT = 2 ** 48;
const MAX_CACHE_ENTRIES = 1 << 14;

/** Represents any code point above U+FFFF. All surrogates have the same break class. */
const SURROGATE = 0xd800;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function sequenceLength(lead: number): number {
  return lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

function readCodeUnit(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] as number;
  if (lead < 0x80) return lead;
  const second = (bytes[at + 1] as number) & 63;
  if (lead < 0xe0) return ((lead & 31) << 6) | second;
  return lead < 0xf0 ? ((lead & 15) << 12) | (second << 6) | ((bytes[at + 2] as number) & 63) : SURROGATE;
}

function isControl(code: number): boolean {
  return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

/** Sums a measurement, such as the width, over the runs of a UTF-8 string. */
class RunMeasurer {
  private readonly measure: (run: string) => number;
  /** The measurement of each BASE code unit plus one. Zero means that it is not cached, or is in another class. */
  private readonly unitCache = new Uint8Array(0x10000);
  private readonly runCache = new Map<number, number>();

  constructor(measure: (run: string) => number) {
    this.measure = measure;
  }

  /** Returns undefined if the text is long or contains a control character. The bytes must be valid UTF-8. */
  sum(bytes: Uint8Array, start: number, end: number): number | undefined {
    if (end - start > MAX_BYTES) return undefined;
    const { unitCache } = this;
    let total = 0;
    let runStart = start;
    /** The measurement of the current run while it is a single code unit, and -1 once it is longer. */
    let runValue = 0;
    let mayJoinNext = false;
    for (let at = start; at < end; ) {
      const lead = bytes[at] as number;
      const code = lead < 0x80 ? lead : readCodeUnit(bytes, at);
      const cachedUnit = (unitCache[code] as number) || this.cacheUnit(code);
      if (cachedUnit > 0 && !mayJoinNext) {
        total += runValue < 0 ? this.measureRun(bytes, runStart, at) : runValue;
        runStart = at;
        runValue = cachedUnit - 1;
      } else if (isControl(code)) return undefined;
      else {
        const breakClass = getBreakClass(code);
        if (breakClass !== EXTENDING) mayJoinNext = breakClass === JOINING;
        runValue = -1;
      }
      at += sequenceLength(lead);
    }
    return total + (runValue < 0 ? this.measureRun(bytes, runStart, end) : runValue);
  }

  private cacheUnit(code: number): number {
    if (isControl(code) || getBreakClass(code) !== BASE) return 0;
    this.unitCache[code] = this.measure(String.fromCharCode(code)) + 1;
    return this.unitCache[code];
  }

  private measureRun(bytes: Uint8Array, start: number, end: number): number {
    let key = 0;
    for (let at = start; at < end && key < KEY_LIMIT; at += sequenceLength(bytes[at] as number)) {
      const code = readCodeUnit(bytes, at);
      key = code === SURROGATE ? KEY_LIMIT : key * 0x10000 + code;
    }
    let measure = this.runCache.get(key);
    if (measure !== undefined) return measure;
    measure = this.measure(decoder.decode(bytes.subarray(start, end)));
    if (this.runCache.size === MAX_CACHE_ENTRIES) this.runCache.clear();
    if (key < KEY_LIMIT) this.runCache.set(key, measure);
    return measure;
  }
}

let graphemeMeasurer: RunMeasurer | undefined;
const widthMeasurers: RunMeasurer[] = [];

/** Returns the same as `countGraphemes`, or undefined if the fast path does not apply. */
export function countGraphemesUtf8(bytes: Uint8Array, start: number, end: number): number | undefined {
  graphemeMeasurer ??= new RunMeasurer(countGraphemes);
  return graphemeMeasurer.sum(bytes, start, end);
}

/** Returns the same as `displayWidth`, or undefined if the fast path does not apply. */
export function displayWidthUtf8(
  bytes: Uint8Array,
  start: number,
  end: number,
  ambiguousWide = false,
): number | undefined {
  const index = ambiguousWide ? 1 : 0;
  widthMeasurers[index] ??= new RunMeasurer((run) => getWidthMeasurer(ambiguousWide).runWidth(run));
  return widthMeasurers[index].sum(bytes, start, end);
}
