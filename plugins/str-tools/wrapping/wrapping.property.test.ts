import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { displayWidth, getWidthMeasurer, splitGraphemes, stripEscapes, stripStyling } from "#text";
import {
  brokenText,
  CONTROLS,
  madeOf,
  printedText,
  styledLine,
  styledText,
} from "../../../shared/testing/support/texts.ts";
import { splitLines } from "../layout/lines.ts";
import { expandTabs } from "../layout/spacing.ts";
import { buildString } from "../string-builder.ts";
import { ScreenSplitter } from "./chunks.ts";
import { fitLines, optimalFit } from "./fit.ts";
import { unindentedLayout } from "./render.ts";
import { wrap } from "./wrap.ts";

const measurer = getWidthMeasurer(false);
const width = fc.integer({ min: 1, max: 30 });
const flags = fc.record({ optimalFit: fc.boolean(), hang: fc.boolean(), refill: fc.boolean() });
const clusters = (text) => [...splitGraphemes(stripStyling(text))];

const UNBREAKABLE = [
  ...[
    "https://example.org/a-b?c=1&d",
    "https://example.org/東京",
    "https://example.org/a_(b)",
    "example.org/x",
    "first-name@my-host.org",
  ],
  ...["/usr/local/share", "~/.config/a", "../a/b", "./run", ".gitignore", "src/main.rs", "my-file.txt", "C:\\a\\b"],
  ...["--force", "--dry-run", "--color=auto", "-rf"],
];

test("wrap fits its width, splits no cluster, and loses nothing but spaces", () => {
  fc.assert(
    fc.property(styledText, width, fc.boolean(), (text, width, optimal) => {
      const result = wrap(text, { width, optimalFit: optimal }, measurer);
      for (const line of result.split(/\r?\n/)) {
        if (displayWidth(line) > width) expect(clusters(line)).toHaveLength(1);
      }
      const solid = (whole) =>
        clusters(whole)
          .filter((cluster) => !/^[ \t\r\n]+$/.test(cluster))
          .map((cluster) => cluster.trim());
      // Only a soft hyphen may have changed, and only into a hyphen.
      const written = solid(text);
      expect(solid(result).map((each, i) => (each === "-" && written[i] === "\u00ad" ? written[i] : each))).toEqual(
        written,
      );
      for (const control of CONTROLS) expect(result.split(control).length).toBe(text.split(control).length);
    }),
  );
});

test("wrap drops spaces only at its breaks", () => {
  fc.assert(
    fc.property(styledLine, width, fc.boolean(), (line, width, optimal) => {
      const pieces = stripEscapes(wrap(line, { width, optimalFit: optimal }, measurer))
        .split("\n")
        .map((render) =>
          render.endsWith("-") ? `${RegExp.escape(render.slice(0, -1))}[-\u00ad]` : RegExp.escape(render),
        );
      expect(stripEscapes(line)).toMatch(new RegExp(`^ *${pieces.join(" *")} *$`));
    }),
  );
});

test("skipping segments and plain words gives the same lines as examining the whole line", () => {
  const words = fc.string({
    unit: fc.constantFrom(...'aZbяéبकि्    ,.:()"«»-1$/@[`{', "\u0301", "\u200b", "א", "東", "々", "ำ", "TODO: ", "   "),
    maxLength: 60,
    size: "max",
  });
  fc.assert(
    fc.property(fc.oneof(words, words, brokenText), width, flags, (text, width, { hang, refill, optimalFit }) => {
      const layout = unindentedLayout(splitLines(`a${text}`).next().value, width, measurer);
      const splitter = new ScreenSplitter(layout, hang, refill, measurer);
      const { length } = layout.grid;
      const whole = { split: (from, _, sink) => splitter.splitSegment(from, length, sink) ?? length };
      const fit = (chunks) => buildString(text.length, (output) => fitLines(layout, chunks, optimalFit, output));
      expect(fit(splitter)).toBe(fit(whole));
    }),
  );
});

test("the optimal fit has the same cost as an exhaustive search", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(12), { minLength: 1, maxLength: 60, size: "max" }), width, (sizes, width) => {
      const span = (first, next) => sizes.slice(first, next).reduce((sum, size) => sum + size + 1, -1);
      const cost = (first, next) => {
        if (span(first, next) > width && next > first + 1) return Number.POSITIVE_INFINITY;
        return next === sizes.length ? 0 : 1000 + Math.max(width - span(first, next), 0) ** 2;
      };
      const least = [0];
      for (let next = 1; next <= sizes.length; next++)
        least.push(Math.min(...least.map((sum, first) => sum + cost(first, next))));
      const breaks = optimalFit({ count: sizes.length, span }, width);
      expect(breaks.reduce((sum, next, index) => sum + cost(breaks[index - 1] ?? 0, next), 0)).toBe(least.at(-1));
    }),
  );
});

test("a paragraph that is balanced in several windows keeps its words and its width", () => {
  const text = "a word of some length ".repeat(40_000).trim();
  for (const width of [30, 400_000]) {
    const result = wrap(text, { width, optimalFit: true }, measurer);
    expect(result.replaceAll("\n", " ")).toBe(text);
    expect(displayWidth(result)).toBeLessThanOrEqual(width);
    expect(result.split("\n").length).toBeLessThanOrEqual(wrap(text, { width }, measurer).split("\n").length * 1.01);
  }
});

test("a paragraph of thousands of lines is joined as a short one is, and leaves a table header below it alone", () => {
  const words = Array.from({ length: 2500 }, (_, index) => `w${index}`);
  const markdown = (text) => wrap(text, { width: 1e6, syntax: "markdown" }, measurer);
  expect(markdown(`> ${words.join(" \n> ")}\n`)).toBe(`> ${words.join(" ")}\n`);
  expect(markdown(`${words.join("\n")}\na | b\n--|--`).split(/[ \n]/)).toEqual([...words, "a", "|", "b", "--|--"]);
  expect(markdown(`${words.join("\n")}\na | b\n--|--`)).toEndWith("\na | b\n--|--");
});

test("no flag makes a line too wide, or loses a sequence", () => {
  const marked = madeOf([
    ...UNBREAKABLE,
    ..."\n\n\n     >#-•*\t山\u00ada\u0301",
    "//",
    "1.",
    "/* ",
    "```",
    "อาหาร",
    ...CONTROLS,
  ]);
  fc.assert(
    fc.property(fc.oneof(marked, marked, printedText), width, flags, fc.boolean(), (text, width, flags, wide) => {
      const result = wrap(text, { width, ...flags }, getWidthMeasurer(wide));
      for (const line of result.split(/[\r\n]/)) {
        if (displayWidth(line, wide) > width) expect(clusters(line)).toHaveLength(1);
      }
      for (const control of CONTROLS) expect(result.split(control).length).toBe(text.split(control).length);
      expect(stripStyling(wrap(result, { width, ...flags, refill: false }, getWidthMeasurer(wide)))).toBe(
        stripStyling(result),
      );
    }),
  );
});

test("a URL, path, address or option that fits on a line is never broken", () => {
  const around = fc.constantFrom(..."| (|), \"|\" <|>. `|` [a](|) “|” '|'; **|** 見て、|。次".split(" "));
  const prose = fc.string({ unit: fc.constantFrom("a ", "word ", "so, ", "山 "), maxLength: 6 });
  fc.assert(
    fc.property(
      fc.constantFrom(...UNBREAKABLE),
      around,
      prose,
      prose,
      fc.nat(8),
      flags,
      (token, around, before, after, spare, flags) => {
        const text = `${before}${around.replace("|", token)} ${after}`;
        expect(wrap(text, { width: displayWidth(token) + spare, ...flags }, measurer)).toContain(token);
      },
    ),
  );
});

test("Thai breaks only between its words", () => {
  const words = fc.array(fc.constantFrom("แมว", "ชอบ", "อาหาร", "โรงเรียน", "หนังสือ", "ประเทศ"), { minLength: 1 });
  fc.assert(
    fc.property(words, fc.integer({ min: 8, max: 20 }), fc.boolean(), (words, width, optimalFit) => {
      const lines = wrap(words.join(""), { width, optimalFit }, measurer).split("\n");
      expect(lines.join("")).toBe(words.join(""));
      for (const line of lines) expect(line).toMatch(/^(แมว|ชอบ|อาหาร|โรง|เรียน|หนังสือ|ประเทศ)+$/);
    }),
  );
});

const sentence = fc
  .array(fc.constantFrom("a", "word", "well-known", "so,", "- or", "2. And", "# x", "> y", "a/b", "--force", "café"), {
    size: "max",
    maxLength: 20,
  })
  .map((words) => ["One", ...words].join(" "));
const japanese = fc.string({ unit: fc.constantFrom("東京", "です。", "「これ」", "コーヒー", "は、"), minLength: 1 });
const paragraph = fc.tuple(
  fc.constantFrom("", "  ", "- ", "12. ", "> ", "> * ", "# ", "  // "),
  fc.oneof(sentence, japanese),
);
const roomy = fc.integer({ min: 24, max: 50 });

test("refilling at one width and then at another equals refilling at the second", () => {
  fc.assert(
    fc.property(
      fc.array(paragraph, { maxLength: 4 }),
      roomy,
      roomy,
      fc.boolean(),
      (paragraphs, first, second, optimalFit) => {
        const text = paragraphs.map((parts) => parts.join("")).join("\n\n");
        const refill = (text, width) => wrap(text, { width, optimalFit, hang: true, refill: true }, measurer);
        expect(refill(refill(text, first), second)).toBe(refill(text, second));
        expect(refill(refill(text, first), 1000)).toBe(text);
      },
    ),
  );
});

test("a long run of tabs wraps as its spaces do", () => {
  const line = fc.string({ unit: fc.constantFrom(..."a) 山\u0301\t", "\t".repeat(9), "\x1b[K"), size: "medium" });
  fc.assert(
    fc.property(line, width, fc.boolean(), (rest, width, optimalFit) => {
      const text = `a${"\t".repeat(12)}${rest}`;
      const wrapped = wrap(text, { width, optimalFit }, measurer);
      expect(wrapped).toBe(wrap(expandTabs(text, 8, measurer), { width, optimalFit }, measurer));
    }),
  );
});

test("a result that far outgrows its text is whole, or else refused by its size in bytes", () => {
  const hang = (margin, words) =>
    wrap(margin + "山 ".repeat(words), { width: margin.length + 2, hang: true }, measurer);
  const margin = " ".repeat(10_000);
  expect(hang(margin, 1000) === Array(1000).fill(`${margin}山`).join("\n")).toBe(true);
  expect(() => wrap(`\x1b]8;;${"山".repeat(10_000)}\x07${"a ".repeat(10_000)}`, { width: 1 }, measurer)).toThrow(
    "size limit",
  );
});
