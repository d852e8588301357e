import { expect, test } from "bun:test";
import * as fc from "fast-check";
import GraphemeSplitter from "grapheme-splitter";
import stringWidth from "string-width";
import { collectGraphemes } from "unicode-segmenter/grapheme";
import { brokenText, inPieces, madeOf, printedText, styledLine } from "../testing/support/texts.ts";
import {
  clusterMeter,
  clustersOfUtf8,
  countClusters,
  countCodePoints,
  runEnd,
  unicode10Clusters,
  unicode10Meter,
  widthMeter,
  widthOf,
  widthOfUtf8,
} from "./index.ts";

const anyText = fc.oneof(brokenText, fc.string({ unit: "binary" }));

function measure(meter, pieces) {
  for (const piece of pieces) meter.text(piece);
  return meter.end();
}

test("runs end only where the library ends a cluster", () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const clusters = [];
      for (let at = 0; at < text.length; at = runEnd(text, at))
        clusters.push(...collectGraphemes(text.slice(at, runEnd(text, at))));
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
      (line, cutShort, wide) => {
        expect(widthOf(line + cutShort, wide)).toBe(stringWidth(line + cutShort, { ambiguousIsNarrow: !wide }));
      },
    ),
  );
});

test("undecoded text measures as the libraries measure it, unless it has a control", () => {
  const line = fc.oneof(anyText, madeOf([..."a éक्षि\u0301\u200d\ufeff\ufe0f©👍🏽🇯\u1100\u1161가\u0600"]));
  fc.assert(
    fc.property(line, fc.boolean(), fc.boolean(), (given, keepsControls, wide) => {
      const text = (keepsControls ? given : given.replace(/\p{Cc}/gu, "")).toWellFormed();
      const bytes = Buffer.from(`é${text}\u0301`);
      // By Unicode 17's clusters, as everywhere here. Given a whole text, string-width would use the runtime's.
      const widths = collectGraphemes(text).map((cluster) => stringWidth(cluster, { ambiguousIsNarrow: !wide }));
      const expected = [widths.length, widths.reduce((sum, width) => sum + width, 0)];
      expect([clustersOfUtf8(bytes, 2, bytes.length - 2), widthOfUtf8(bytes, 2, bytes.length - 2, wide)]).toEqual(
        /\p{Cc}/u.test(text) ? [undefined, undefined] : expected,
      );
    }),
  );
});

test("a result never depends on where the pieces end", () => {
  fc.assert(
    fc.property(inPieces(anyText), ([text, pieces]) => {
      expect(measure(clusterMeter(), pieces)).toBe(collectGraphemes(text).length);
      expect(measure(widthMeter(), pieces)).toBe(widthOf(text));
      expect(measure(unicode10Meter(), pieces)).toBe(new GraphemeSplitter().countGraphemes(text));
      expect(countCodePoints(text)).toBe([...text].length);
    }),
  );
});

test("nor does a width, wherever they end in an overstrike", () => {
  fc.assert(
    fc.property(inPieces(fc.oneof(printedText, madeOf([..."\b\b\b__a東\u0301\r🇯"]))), ([text, pieces]) => {
      expect(measure(widthMeter(), pieces)).toBe(widthOf(text));
      expect(measure(widthMeter(), [...text])).toBe(widthOf(text));
    }),
  );
});

test("long clusters split as the Unicode 10 library splits them", () => {
  const run = fc.tuple(
    fc.constantFrom("a", "\u0301", "\u1100", "\u0600", "\u200d", "\u{e0100}", "\n"),
    fc.integer({ min: 1, max: 90 }),
  );
  fc.assert(
    fc.property(fc.array(run, { maxLength: 4 }), (runs) => {
      const text = runs.map(([character, times]) => character.repeat(times)).join("");
      expect([...unicode10Clusters(text)]).toEqual(new GraphemeSplitter().splitGraphemes(text));
    }),
  );
});

test("a text too long for one piece measures the same", () => {
  for (const lead of ["", "a", "ab"]) {
    expect(countClusters(lead + "👍🏽".repeat(200_000))).toBe(lead.length + 200_000);
    expect(widthOf(lead + "\x1b[1m👍🏽".repeat(100_000))).toBe(lead.length + 200_000);
  }
  expect(countClusters(`a${"\u0301".repeat(600_000)}b`)).toBe(2);
  expect(widthOf(`\x1b]0;${"x".repeat(3_000_000)}\x07a`)).toBe(1);
});
