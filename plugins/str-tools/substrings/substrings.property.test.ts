import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { splitGraphemes } from "#text";
import { madeOf } from "../../../shared/testing/support/texts.ts";
import { findDelimiter } from "./find.ts";
import { addToDigits } from "./number.ts";

test("a delimiter matches only at grapheme cluster boundaries", () => {
  const parts = ["a", "a", "\u0301", "🇸", "🇪", "👩", "\u200d"];
  const delimiters = fc.string({ unit: fc.constantFrom(...parts), minLength: 1, maxLength: 2 });
  fc.assert(
    fc.property(madeOf(parts), delimiters, (text, delimiter) => {
      const edges = [0];
      for (const { length } of splitGraphemes(text)) edges.push(edges.at(-1) + length);
      const starts = edges.filter((at) => text.startsWith(delimiter, at) && edges.includes(at + delimiter.length));
      expect([findDelimiter(text, delimiter, false)?.start, findDelimiter(text, delimiter, true)?.start]).toEqual([
        starts[0],
        starts.at(-1),
      ]);
    }),
  );
});

test("sums agree with BigInt and keep their leading zeros", () => {
  const digits = madeOf(["0", "9", "1", "0".repeat(20), "9".repeat(20)]).filter(Boolean);
  const steps = fc.oneof(fc.bigInt(-20n, 20n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
  fc.assert(
    fc.property(digits, steps, (number, step) => {
      const sum = BigInt(number) + step;
      expect(addToDigits(number, step)).toBe(sum < 0n ? undefined : String(sum).padStart(number.length, "0"));
    }),
  );
});
