/** Finds the word boundary nearest to a cut, for `str truncate --words`. */
import { checkpoint } from "#text";
import { isWord, segmentWords } from "../word-segments.ts";

const EMOJI = /^[\p{Extended_Pictographic}\p{Regional_Indicator}]/u;

/** Symbols that belong to the word they touch, as in `(50%)`, `C++` and `--force`. Commas and full stops do not. */
const SUFFIX = /^[\p{Pe}\p{Pf}\p{S}\p{No}"'%#*]/u;
const PREFIX = /^[\p{Ps}\p{Pi}\p{S}\p{No}"'#@*¿¡-]/u;

/** Sentence punctuation belongs to the word only when a closing quote or bracket follows it. */
const SENTENCE_END = /^[.!?]/;

function isWordOrEmoji(found: Intl.SegmentData): boolean {
  return isWord(found) || EMOJI.test(found.segment);
}

function endOf({ index, segment }: Intl.SegmentData): number {
  return index + segment.length;
}

export class WordBoundaries {
  private readonly segments: Intl.Segments;

  constructor(text: string) {
    this.segments = segmentWords(text);
  }

  /** Returns the last end of a word at or before an offset. */
  endBefore(limit: number): number | undefined {
    for (let found = this.segmentAt(limit - 1); found; found = this.segmentAt(found.index - 1)) {
      if (!isWordOrEmoji(found)) continue;
      let end = endOf(found);
      for (let next = this.segmentAt(end); next && end <= limit; next = this.segmentAt(end)) {
        const closer = SENTENCE_END.test(next.segment) ? this.segmentAt(endOf(next)) : next;
        if (!closer || isWordOrEmoji(closer) || !SUFFIX.test(closer.segment)) break;
        end = endOf(closer);
      }
      if (end <= limit) return end;
    }
    return undefined;
  }

  /** Returns the first start of a word at or after an offset. */
  startAfter(limit: number): number | undefined {
    for (let found = this.segmentAt(limit); found; found = this.segmentAt(endOf(found))) {
      if (!isWordOrEmoji(found)) continue;
      let start = found.index;
      let before = this.segmentAt(start - 1);
      for (; before && !isWordOrEmoji(before) && PREFIX.test(before.segment); before = this.segmentAt(start - 1))
        start = before.index;
      // Symbols that directly follow a word belong to that word: the hyphen in `well-known` is not a prefix of `known`.
      if (before && isWordOrEmoji(before)) start = found.index;
      if (start >= limit) return start;
    }
    return undefined;
  }

  private segmentAt(offset: number): Intl.SegmentData | undefined {
    checkpoint(256);
    return this.segments.containing(offset);
  }
}
