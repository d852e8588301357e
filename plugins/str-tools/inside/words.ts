import { checkpoint, plainOf } from "#text";
import { isWord, segmentsOf } from "../segments.ts";

export function* wordsOf(text: string): Generator<string> {
  for (const found of segmentsOf(plainOf(text))) {
    checkpoint(128);
    if (isWord(found)) yield found.segment;
  }
}
