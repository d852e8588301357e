import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { isWord, segmentWords } from "../word-segments.ts";
import { splitWords } from "./words.ts";

const piece = fc.constantFrom(
  ...["don't", "1,000.50", " ", "\r\n", "a_b", "🇧🇷", "👩‍🚀", "e\u0301", "𐐷𐐷", "。"],
  ...["今天天气很好", "我们去公园散步", "コンピューター", "を使います", "ภาษาไทยง่ายนิดเดียว"],
);

test("a long text has the same words in windows as it has whole", () => {
  const text = fc
    .tuple(fc.array(piece, { minLength: 1 }), fc.constantFrom(0, 0, 16_200, 40_000))
    .map(([pieces, longWord]) => "a".repeat(longWord) + "".padEnd(17_000, pieces.join("")).toWellFormed());
  fc.assert(
    fc.property(text, (text) => {
      const whole = [...segmentWords(text)].filter(isWord).map(({ segment }) => segment);
      expect([...splitWords(text)].join("|")).toBe(whole.join("|"));
    }),
    { numRuns: 20 },
  );
});

test("a window does not start inside a phrase, whose rest the dictionary would split differently", () => {
  for (let shift = 0; shift < 6; shift++) {
    const words = [...splitWords(" ".repeat(shift) + "ควารา ".repeat(3000))];
    expect(words.join("|")).toBe(
      Array(3000)
        .fill([...splitWords("ควารา")])
        .flat()
        .join("|"),
    );
  }
});
