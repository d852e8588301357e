import { checkpoint, stripEscapes } from "#text";

let segmenter: Intl.Segmenter | undefined;

export function* wordsOf(text: string): Generator<string> {
  // A fixed locale, so that the result does not depend on the machine's.
  segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
  for (const { segment, isWordLike } of segmenter.segment(stripEscapes(text))) {
    checkpoint(128);
    if (isWordLike) yield segment;
  }
}
