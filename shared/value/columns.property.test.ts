import { expect, test } from "bun:test";
import { caseFold } from "unicode-case-folding";
import { caseKey, suggestColumn } from "./columns.ts";

test("two letters have the same case key exactly when Unicode case folding makes them equal", () => {
  const characters = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point));
  const cased = characters.filter((letter) => /\p{Changes_When_Casemapped}/u.test(letter));
  expect(cased.filter((letter) => caseKey(letter) !== caseKey(caseFold(letter)))).toEqual([]);
  expect(cased.filter((letter) => caseFold(caseKey(letter)) !== caseFold(letter))).toEqual([]);
});

test.each([
  ["nmae", "name"],
  ["NAME", "name"],
  ["names", "name"],
  ["modifed", "modified"],
  ["id", "\ufeffid"],
  ["size", undefined],
  ["x", undefined],
])("the column suggested for %s is %s", (wanted, suggestion) => {
  expect(suggestColumn(wanted, ["type", "name", "modified", "\ufeffid", "y"])).toBe(suggestion);
});
