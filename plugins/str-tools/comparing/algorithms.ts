import { cosine, hamming, jaccard, jaro, jaroWinkler, sorensenDice } from "./linear.ts";
import { damerauLevenshtein, levenshtein, longestSubsequence, longestSubstring } from "./quadratic.ts";
import type { SymbolPair } from "./symbol-pair.ts";

export interface Algorithm {
  readonly name: string;
  readonly short: string;
  readonly measure: (pair: SymbolPair) => number;
  /** Whether the result counts differences, counts matches, or is a ratio from 0 to 1. */
  readonly resultKind: "edits" | "length" | "ratio";
  readonly isQuadratic?: true;
}

export const ALGORITHMS: readonly Algorithm[] = [
  { name: "cosine", short: "cos", measure: cosine, resultKind: "ratio" },
  { name: "damerau_levenshtein", short: "dlev", measure: damerauLevenshtein, resultKind: "edits", isQuadratic: true },
  { name: "hamming", short: "ham", measure: hamming, resultKind: "edits" },
  { name: "jaccard", short: "jac", measure: jaccard, resultKind: "ratio" },
  { name: "jaro", short: "jar", measure: jaro, resultKind: "ratio" },
  { name: "jaro_winkler", short: "jarw", measure: jaroWinkler, resultKind: "ratio" },
  { name: "levenshtein", short: "lev", measure: levenshtein, resultKind: "edits", isQuadratic: true },
  {
    name: "longest_common_subsequence",
    short: "lcsubseq",
    measure: longestSubsequence,
    resultKind: "length",
    isQuadratic: true,
  },
  {
    name: "longest_common_substring",
    short: "lcsubstr",
    measure: longestSubstring,
    resultKind: "length",
    isQuadratic: true,
  },
  { name: "sorensen_dice", short: "soredice", measure: sorensenDice, resultKind: "ratio" },
];

/** The other algorithms of `nu_plugin_strutils`, with their short names. */
export const UNSUPPORTED_ALGORITHMS: Readonly<Record<string, string>> = {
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
export function score({ measure, resultKind }: Algorithm, pair: SymbolPair, normalize: boolean): number {
  const value = measure(pair);
  if (!normalize || resultKind === "ratio") return value;
  const longest = Math.max(pair.a.length, pair.b.length);
  if (longest === 0) return resultKind === "edits" ? 0 : 1;
  return value / longest;
}
