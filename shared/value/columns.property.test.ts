import { expect, test } from "bun:test";
import { caseFold } from "unicode-case-folding";
import { caseKey, suggestColumn } from "./columns.ts";

test("letters have the same key just where they fold alike", () => {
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
])("%s is near %s", (wanted, suggestion) => {
  expect(suggestColumn(wanted, ["type", "name", "modified", "\ufeffid", "y"])).toBe(suggestion);
});
