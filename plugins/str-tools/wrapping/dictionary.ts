/** Finds line breaks in Thai, Lao, Khmer and Burmese, for which UAX 14 requires a dictionary. */
import { checkpoint } from "#text";
import { segmentWords } from "../word-segments.ts";
import { SOUTHEAST_ASIAN } from "./scripts.ts";

const SCRIPT_BLOCKS = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]/;
const SCRIPT_RUN = new RegExp(`${SOUTHEAST_ASIAN}+`, "gv");

/** Excludes punctuation and the repetition and abbreviation letters, which stay with the preceding word. */
const WORD_START = /^[\p{L}--[\u0e2f\u0e46\u0eaf\u0ec6\u17d7]]/v;

/** Reports the offsets between words, including those next to a word of another script. */
export function findDictionaryBreaks(text: string, report: (at: number) => void): void {
  if (!SCRIPT_BLOCKS.test(text)) return;
  const isLetter = (at: number): boolean => /\p{L}/u.test(text.charAt(at));
  for (const { 0: run, index: start } of text.matchAll(SCRIPT_RUN)) {
    for (const { segment, index } of segmentWords(run)) {
      checkpoint(128);
      if ((index > 0 || isLetter(start - 1)) && WORD_START.test(segment)) report(start + index);
    }
    if (isLetter(start + run.length) && /[\p{L}\p{M}]/u.test(run.slice(-1))) report(start + run.length);
  }
}
