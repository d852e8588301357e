import { checkpoint, stripStyling } from "#text";
import { isWord, segmentWords } from "../word-segments.ts";

export function* splitWords(text: string): Generator<string> {
  for (const found of segmentWords(stripStyling(text))) {
    checkpoint(128);
    if (isWord(found)) yield found.segment;
  }
}
