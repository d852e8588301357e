/** Character classes for the scripts that are written without spaces. They require the `v` regular expression flag. */

/** Scripts in which lines break between words, which only a dictionary can find. */
export const SOUTHEAST_ASIAN: string = String.raw`[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;

/** Scripts in which lines break between almost any two characters. */
export const CHINESE_OR_JAPANESE: string = String.raw`[[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Bopo}]&&[^\0-\u2e7f]]`;

/** Full-width punctuation, whose glyphs already include the surrounding space. */
export const WIDE_PUNCTUATION: string = String.raw`[[\u3000-\u303f\u30fb\ufe30-\ufe4f\uff01-\uff65]&&[\p{P}\p{Zs}]]`;
