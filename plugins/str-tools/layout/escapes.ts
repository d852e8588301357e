/** Stores the escape sequences of a text. A coloured log repeats a few of them millions of times, so they are shared. */
import { binarySearch } from "./grid.ts";
import type { TextStyle } from "./style.ts";

/** An escape sequence or an overstrike. */
export interface EscapeSequence {
  readonly sequence: string;
  /** The length of plain text that the sequence replaces: that of the letter for an overstrike, and otherwise zero. */
  readonly coveredLength: number;
  /** False for a sequence such as "erase to end of line", which must be neither repeated nor dropped. */
  readonly isStyle: boolean;
  readonly styleAfter: TextStyle;
}

/** The sequences of a text, each at an offset of the plain text. */
export class EscapeList {
  readonly offsets: number[] = [];
  readonly items: EscapeSequence[] = [];

  add(at: number, item: EscapeSequence): void {
    this.offsets.push(at);
    this.items.push(item);
  }

  /** Returns the index of the first sequence at or after an offset. */
  indexFrom(offset: number): number {
    const { offsets } = this;
    return offset === 0 ? 0 : binarySearch(offsets.length, (i) => (offsets[i] as number) >= offset);
  }

  /** Returns the offset of a sequence. An index past the last one gives an offset past any text. */
  offsetOf(index: number): number {
    return index < this.offsets.length ? (this.offsets[index] as number) : 2 ** 30;
  }

  get(index: number): EscapeSequence {
    return this.items[index] as EscapeSequence;
  }

  get length(): number {
    return this.items.length;
  }
}

export const NO_ESCAPES: EscapeList = new EscapeList();

const MAX_CACHE_ENTRIES = 1 << 12;
const MAX_CACHED_LENGTH = 64;

const cache = new Map<TextStyle, Map<string, EscapeSequence>>();
/** Equal styles must be one object, or the cache would miss in a text that never resets its style. */
const styles = new Map<string, TextStyle>();
let cacheEntries = 0;

/** Describes a sequence that follows a style. For an overstrike, `style` is the style after any sequences inside it. */
export function describeEscape(sequence: string, style: TextStyle, coveredLength = 0): EscapeSequence {
  const cached = cache.get(style)?.get(sequence);
  if (cached) return cached;
  // The sequence is copied, because a substring would keep its whole source string in memory.
  const copy = Buffer.from(sequence).toString();
  const after = coveredLength > 0 ? undefined : style.styleAfter(copy);
  const isStyle = after !== undefined;
  if (copy.length > MAX_CACHED_LENGTH) return { sequence: copy, coveredLength, isStyle, styleAfter: after ?? style };
  if (++cacheEntries % MAX_CACHE_ENTRIES === 0) for (const each of [cache, styles]) each.clear();
  const styleAfter = after ? styles.getOrInsert(after.openSequence, after) : style;
  const item = { sequence: copy, coveredLength, isStyle, styleAfter };
  cache.getOrInsertComputed(style, () => new Map()).set(copy, item);
  return item;
}
