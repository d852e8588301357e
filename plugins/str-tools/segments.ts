/** Words by UAX 29, from the runtime's ICU. It has dictionaries for the scripts that put no spaces between them. */
let segmenter: Intl.Segmenter | undefined;

export function segmentsOf(text: string): Intl.Segments {
  // A fixed locale, so that the result does not depend on the machine's.
  segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
  return segmenter.segment(text);
}

/** ICU judges a segment by its end, so it takes a word that a joiner ties to an emoji for no word. */
export function isWord({ segment, isWordLike }: Intl.SegmentData): boolean {
  return isWordLike === true || /^\p{Pc}*[\p{L}\p{Nd}\p{Nl}]/u.test(segment);
}
