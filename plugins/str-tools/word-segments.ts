/**
 * Finds words by UAX 29, using the runtime's ICU, which has dictionaries for scripts that are written without spaces.
 */
let segmenter: Intl.Segmenter | undefined;

export function segmentWords(text: string): Intl.Segments {
  // A fixed locale, so that the result does not depend on the machine's.
  segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
  return segmenter.segment(text);
}

/**
 * ICU classifies a segment by its end, so `isWordLike` is false for a word that a zero-width joiner ties to an emoji.
 */
export function isWord({ segment, isWordLike }: Intl.SegmentData): boolean {
  return isWordLike === true || /^\p{Pc}*[\p{L}\p{Nd}\p{Nl}]/u.test(segment);
}
