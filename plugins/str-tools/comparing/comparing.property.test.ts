import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { splitGraphemes } from "#text";
import { brokenText, madeOf } from "../../../shared/testing/support/texts.ts";
import { ALGORITHMS, score } from "./algorithms.ts";
import { commonPrefix } from "./prefix.ts";
import { createSymbolPair } from "./symbol-pair.ts";

/** Fills the whole dynamic-programming table. `edge` supplies the values of row 0 and column 0. */
function table(a, b, edge, cell) {
  const rows = [];
  const at = (i, j) => (i > 0 && j > 0 ? rows[i][j] : edge(i, j));
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [];
    for (let j = 1; j <= b.length; j++) rows[i][j] = cell(at, i, j, a[i - 1] === b[j - 1]);
  }
  return { last: at(a.length, b.length), max: Math.max(0, ...rows.flat()) };
}

const sum = (i, j) => i + j;
const edit = (at, i, j, same) => Math.min(at(i - 1, j - 1) + (same ? 0 : 1), at(i - 1, j) + 1, at(i, j - 1) + 1);
const count = (list, item) => list.filter((it) => it === item).length;
const shared = (a, b) => [...new Set(a)].reduce((total, it) => total + Math.min(count(a, it), count(b, it)), 0);

const REFERENCE = {
  levenshtein: (a, b) => table(a, b, sum, edit).last,
  damerau_levenshtein: (a, b) =>
    table(a, b, sum, (at, i, j, same) => {
      const k = a.slice(0, i - 1).lastIndexOf(b[j - 1]);
      const l = b.slice(0, j - 1).lastIndexOf(a[i - 1]);
      return Math.min(edit(at, i, j, same), k < 0 || l < 0 ? Infinity : at(k, l) + i - k + j - l - 3);
    }).last,
  longest_common_subsequence: (a, b) =>
    table(
      a,
      b,
      () => 0,
      (at, i, j, same) => (same ? at(i - 1, j - 1) + 1 : Math.max(at(i - 1, j), at(i, j - 1))),
    ).last,
  longest_common_substring: (a, b) =>
    table(
      a,
      b,
      () => 0,
      (at, i, j, same) => (same ? at(i - 1, j - 1) + 1 : 0),
    ).max,
  hamming: (a, b) => (a.length > b.length ? a : b).filter((_, at) => a[at] !== b[at]).length,
  jaccard: (a, b) => (a.length + b.length === 0 ? 1 : shared(a, b) / (a.length + b.length - shared(a, b))),
  jaro(a, b) {
    const reach = Math.max(0, Math.floor(Math.max(a.length, b.length) / 2) - 1);
    const taken = [];
    a.forEach((it, i) => {
      const place = b.findIndex((other, j) => other === it && Math.abs(i - j) <= reach && !taken.includes(j));
      if (place >= 0) taken.push(place);
    });
    const { length } = taken;
    const sorted = taken.toSorted((x, y) => x - y);
    const inOrder = length - Math.floor(taken.filter((place, at) => b[place] !== b[sorted[at]]).length / 2);
    return length > 0
      ? (length / a.length + length / b.length + inOrder / length) / 3
      : Number(a.length + b.length === 0);
  },
};

const text = fc.oneof(madeOf([..."abc"]), madeOf([..."abcdefgh", "e\u0301", "👩‍🚀"]), brokenText);

test.each(Object.keys(REFERENCE))("%s agrees with a direct implementation of its definition", (name) => {
  const algorithm = ALGORITHMS.find((it) => it.name === name);
  fc.assert(
    fc.property(text, text, (a, b) => {
      expect(score(algorithm, createSymbolPair(a, b), false)).toBe(
        REFERENCE[name]([...splitGraphemes(a)], [...splitGraphemes(b)]),
      );
    }),
  );
});

test("no measure depends on the order of the strings", () => {
  fc.assert(
    fc.property(text, text, fc.constantFrom(...ALGORITHMS), (a, b, algorithm) => {
      expect(score(algorithm, createSymbolPair(a, b), false)).toBe(score(algorithm, createSymbolPair(b, a), false));
    }),
  );
});

test("levenshtein handles more than 65,536 distinct clusters", () => {
  const many = Array.from({ length: 70_000 }, (_, n) => String.fromCodePoint(0xf0000 + n));
  const levenshtein = ALGORITHMS.find((it) => it.short === "lev");
  expect(score(levenshtein, createSymbolPair(many.join(""), many[65_536] + many[1]), false)).toBe(69_999);
});

test("the common prefix is the longest run of clusters that both strings start with", () => {
  fc.assert(
    fc.property(brokenText, brokenText, brokenText, (start, a, b) => {
      const [ours, theirs] = [[...splitGraphemes(start + a)], [...splitGraphemes(start + b)]];
      const size = [...ours, null].findIndex((it, at) => it !== theirs[at]);
      expect(commonPrefix(start + a, start + b)).toBe(ours.slice(0, size).join(""));
    }),
  );
});
