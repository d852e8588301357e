import { cosine, hamming, jaccard, jaro, jaroWinkler, sorensenDice } from "./linear.ts";
import type { Pair } from "./pair.ts";
import { damerauLevenshtein, levenshtein, longestSubsequence, longestSubstring } from "./quadratic.ts";

export interface Algorithm {
  readonly name: string;
  readonly short: string;
  readonly measure: (pair: Pair) => number;
  /** Whether the result counts differences, counts matches, or is a ratio from 0 to 1. */
  readonly gives: "edits" | "length" | "ratio";
  readonly quadratic?: true;
}

export const ALGORITHMS: readonly Algorithm[] = [
  { name: "cosine", short: "cos", measure: cosine, gives: "ratio" },
  { name: "damerau_levenshtein", short: "dlev", measure: damerauLevenshtein, gives: "edits", quadratic: true },
  { name: "hamming", short: "ham", measure: hamming, gives: "edits" },
  { name: "jaccard", short: "jac", measure: jaccard, gives: "ratio" },
  { name: "jaro", short: "jar", measure: jaro, gives: "ratio" },
  { name: "jaro_winkler", short: "jarw", measure: jaroWinkler, gives: "ratio" },
  { name: "levenshtein", short: "lev", measure: levenshtein, gives: "edits", quadratic: true },
  {
    name: "longest_common_subsequence",
    short: "lcsubseq",
    measure: longestSubsequence,
    gives: "length",
    quadratic: true,
  },
  { name: "longest_common_substring", short: "lcsubstr", measure: longestSubstring, gives: "length", quadratic: true },
  { name: "sorensen_dice", short: "soredice", measure: sorensenDice, gives: "ratio" },
];

/** The other algorithms of `nu_plugin_strutils`, with their short names. */
export const LEFT_OUT: Readonly<Record<string, string>> = {
  bag: "bag",
  entropy_ncd: "entncd",
  length: "len",
  lig3: "lig",
  mlipns: "mli",
  overlap: "olap",
  prefix: "pre",
  ratcliff_obershelp: "rat",
  roberts: "rob",
  sift4_common: "scom",
  sift4_simple: "ssim",
  smith_waterman: "smithw",
  suffix: "suf",
  tversky: "tv",
  yujian_bo: "ybo",
};

/** With `normalize`, a count is divided by the length of the longer string. */
export function score({ measure, gives }: Algorithm, pair: Pair, normalize: boolean): number {
  const value = measure(pair);
  if (!normalize || gives === "ratio") return value;
  const longest = Math.max(pair.a.length, pair.b.length);
  if (longest === 0) return gives === "edits" ? 0 : 1;
  return value / longest;
}
