import { expect, test } from "bun:test";
import * as fc from "fast-check";
import GraphemeSplitter from "grapheme-splitter";
import stringWidth from "string-width";
import { collectGraphemes } from "unicode-segmenter/grapheme";
import { brokenText, inPieces, madeOf, printedText, styledLine } from "../testing/support/texts.ts";
import {
  countCodePoints,
  countGraphemes,
  countGraphemesUtf8,
  createGraphemeCounter,
  createUnicode10Counter,
  createWidthCounter,
  displayWidth,
  displayWidthUtf8,
  findRunEnd,
  splitUnicode10Graphemes,
} from "./index.ts";

const anyText = fc.oneof(brokenText, fc.string({ unit: "binary" }));

function measure(counter, chunks) {
  for (const chunk of chunks) counter.text(chunk);
  return counter.end();
}

test("findRunEnd returns only grapheme cluster boundaries", () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const clusters = [];
      for (let at = 0; at < text.length; at = findRunEnd(text, at))
        clusters.push(...collectGraphemes(text.slice(at, findRunEnd(text, at))));
      expect(clusters).toEqual(collectGraphemes(text));
    }),
  );
});

test("width agrees with string-width on a line without tabs", () => {
  fc.assert(
    fc.property(
      styledLine,
      fc.constantFrom("", "\x1b", "\x1b[3", "\x1b]8;;cut"),
      fc.boolean(),
      (line, truncatedEscape, wide) => {
        expect(displayWidth(line + truncatedEscape, wide)).toBe(
          stringWidth(line + truncatedEscape, { ambiguousIsNarrow: !wide }),
        );
      },
    ),
  );
});

test("the UTF-8 fast path agrees with the libraries, and skips text with control characters", () => {
  const line = fc.oneof(anyText, madeOf([..."a éक्षि\u0301\u200d\ufeff\ufe0f©👍🏽🇯\u1100\u1161가\u0600"]));
  fc.assert(
    fc.property(line, fc.boolean(), fc.boolean(), (given, keepsControls, wide) => {
      const text = (keepsControls ? given : given.replace(/\p{Cc}/gu, "")).toWellFormed();
      const bytes = Buffer.from(`é${text}\u0301`);
      // Split by Unicode 17 first: given the whole text, string-width would use the runtime's own Unicode version.
      const widths = collectGraphemes(text).map((cluster) => stringWidth(cluster, { ambiguousIsNarrow: !wide }));
      const expected = [widths.length, widths.reduce((sum, width) => sum + width, 0)];
      expect([
        countGraphemesUtf8(bytes, 2, bytes.length - 2),
        displayWidthUtf8(bytes, 2, bytes.length - 2, wide),
      ]).toEqual(/\p{Cc}/u.test(text) ? [undefined, undefined] : expected);
    }),
  );
});

test("counts and widths do not depend on chunk boundaries", () => {
  fc.assert(
    fc.property(inPieces(anyText), ([text, chunks]) => {
      expect(measure(createGraphemeCounter(), chunks)).toBe(collectGraphemes(text).length);
      expect(measure(createWidthCounter(), chunks)).toBe(displayWidth(text));
      expect(measure(createUnicode10Counter(), chunks)).toBe(new GraphemeSplitter().countGraphemes(text));
      expect(countCodePoints(text)).toBe([...text].length);
    }),
  );
});

test("width does not depend on chunk boundaries inside an overstrike", () => {
  fc.assert(
    fc.property(inPieces(fc.oneof(printedText, madeOf([..."\b\b\b__a東\u0301\r🇯"]))), ([text, chunks]) => {
      expect(measure(createWidthCounter(), chunks)).toBe(displayWidth(text));
      expect(measure(createWidthCounter(), [...text])).toBe(displayWidth(text));
    }),
  );
});

test("long Unicode 10 clusters are split as grapheme-splitter splits them", () => {
  const run = fc.tuple(
    fc.constantFrom("a", "\u0301", "\u1100", "\u0600", "\u200d", "\u{e0100}", "\n"),
    fc.integer({ min: 1, max: 90 }),
  );
  fc.assert(
    fc.property(fc.array(run, { maxLength: 4 }), (runs) => {
      const text = runs.map(([character, times]) => character.repeat(times)).join("");
      expect([...splitUnicode10Graphemes(text)]).toEqual(new GraphemeSplitter().splitGraphemes(text));
    }),
  );
});

test("text longer than one chunk is measured correctly", () => {
  for (const prefix of ["", "a", "ab"]) {
    expect(countGraphemes(prefix + "👍🏽".repeat(200_000))).toBe(prefix.length + 200_000);
    expect(displayWidth(prefix + "\x1b[1m👍🏽".repeat(100_000))).toBe(prefix.length + 200_000);
  }
  expect(countGraphemes(`a${"\u0301".repeat(600_000)}b`)).toBe(2);
  expect(displayWidth(`\x1b]0;${"x".repeat(3_000_000)}\x07a`)).toBe(1);
});
