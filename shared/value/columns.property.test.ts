import { expect, test } from "bun:test";
import { caseFold } from "unicode-case-folding";
import { caseKey, suggestColumn } from "./columns.ts";

test("letters have the same key just where they fold alike", () => {
  const all = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point));
  const cased = all.filter((it) => /\p{Changes_When_Casemapped}/u.test(it));
  expect(cased.filter((it) => caseKey(it) !== caseKey(caseFold(it)))).toEqual([]);
  expect(cased.filter((it) => caseFold(caseKey(it)) !== caseFold(it))).toEqual([]);
});

test.each([
  ["nmae", "name"],
  ["NAME", "name"],
  ["names", "name"],
  ["modifed", "modified"],
  ["id", "\ufeffid"],
  ["size", undefined],
  ["x", undefined],
])("%s is near %s", (wanted, near) => {
  expect(suggestColumn(wanted, ["type", "name", "modified", "\ufeffid", "y"])).toBe(near);
});
