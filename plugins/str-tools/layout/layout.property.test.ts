import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { LineBreaker } from "linebreak";
import stringWidth from "string-width";
import { clustersOf, rulerFor, stripEscapes, widthOf } from "#text";
import { brokenText, CONTROLS, styledLine, styledText } from "../../../shared/testing/support/texts.ts";
import { align, dedent, expandTabs, indent, pad } from "./arrange.ts";
import { breaksIn } from "./breaks.ts";
import { slice, truncate } from "./cut.ts";
import { optimalFit } from "./fit.ts";
import { locate } from "./locate.ts";
import { Styled } from "./styled.ts";
import { wrap } from "./wrap.ts";

const ruler = rulerFor(false);
const width = fc.integer({ min: 1, max: 30 });
const position = fc.constantFrom("end", "start", "middle");
const alignment = fc.constantFrom("left", "right", "center");
const marker = fc.constantFrom("…", "", "...", "山", "\x1b[2m>");
const range = (start, end) => ({ start, end, inclusive: false });
const clusters = (text) => [...clustersOf(stripEscapes(text))];

/** A second, plainer terminal, for the styles that the generators use: each character with its style, then the last. */
function paint(text) {
  const slots = {
    1: "bold",
    22: "bold",
    31: "fg",
    38: "fg",
    39: "fg",
    44: "bg",
    48: "bg",
    4: "line",
    24: "line",
    2: "dim",
  };
  let style = {};
  let link = "";
  const state = () => Object.values(style).filter(Boolean).sort().join() + link;
  const painted = [];
  for (const [, sgr, target, character] of text.matchAll(
    /\x1b\[([\d;:]*)m|\x1b\]8;[^;]*;(.*?)(?:\x07|\x1b\\)|\x1b(?:\[\d?[KA]|\].*?\x07|\(B)|(.)/gsu,
  )) {
    if (character) painted.push([character, state()]);
    link = target ?? link;
    for (const [code] of sgr?.matchAll(/38;5;\d+|48;2;\d+;\d+;\d+|[\d:]+|^$/g) ?? []) {
      if (!Number.parseInt(code, 10)) style = {};
      else style[slots[Number.parseInt(code, 10)]] = ["22", "24", "39"].includes(code) ? "" : code;
    }
  }
  return { painted, last: state() };
}

const ink = (text) => paint(text).painted.filter(([character]) => !" \t\r\n".includes(character));

test("truncate never exceeds its limit, in any unit", () => {
  const sizes = { cells: widthOf, graphemes: (text) => clusters(text).length, bytes: Buffer.byteLength };
  fc.assert(
    fc.property(
      styledText,
      fc.nat(40),
      marker,
      position,
      fc.constantFrom(...Object.keys(sizes)),
      (text, limit, marker, position, unit) => {
        const result = truncate(text, { limit, marker, position, unit }, ruler);
        expect(sizes[unit](result)).toBeLessThanOrEqual(limit);
        expect(paint(result).last).toBe("");
      },
    ),
  );
});

test("truncate keeps as many whole clusters as fit", () => {
  fc.assert(
    fc.property(styledLine, width, (line, limit) => {
      const all = clusters(line);
      const kept = clusters(truncate(line, { limit, marker: "", position: "end", unit: "cells" }, ruler));
      expect(kept).toEqual(all.slice(0, kept.length));
      if (kept.length < all.length) expect(widthOf(all.slice(0, kept.length + 1).join(""))).toBeGreaterThan(limit);
    }),
  );
});

test("pad reaches its width exactly", () => {
  fc.assert(
    fc.property(
      styledText,
      fc.nat(60),
      alignment,
      fc.constantFrom(" ", "山", "-=", "\x1b[2m."),
      (text, width, alignment, filler) => {
        const lines = (whole) =>
          stripEscapes(whole)
            .replace(/\r?\n$/, "")
            .split(/\r?\n/);
        const padded = lines(pad(text, width, alignment, filler, ruler));
        expect(padded.map((line) => widthOf(line))).toEqual(lines(text).map((line) => Math.max(width, widthOf(line))));
      },
    ),
  );
});

test("wrap fits its width, splits no cluster, and loses nothing but spaces", () => {
  fc.assert(
    fc.property(styledText, width, fc.boolean(), (text, width, optimal) => {
      const result = wrap(text, width, optimal, ruler);
      for (const line of result.split(/\r?\n/)) {
        if (widthOf(line) > width) expect(clusters(line)).toHaveLength(1);
      }
      const solid = (whole) =>
        clusters(whole)
          .filter((cluster) => !/^[ \t\r\n]+$/.test(cluster))
          .map((cluster) => cluster.trim());
      expect(solid(result)).toEqual(solid(text));
      for (const control of CONTROLS) expect(result.split(control).length).toBe(text.split(control).length);
    }),
  );
});

test("wrap drops spaces only at its breaks", () => {
  fc.assert(
    fc.property(styledLine, width, fc.boolean(), (line, width, optimal) => {
      const pieces = stripEscapes(wrap(line, width, optimal, ruler))
        .split("\n")
        .map(RegExp.escape);
      expect(stripEscapes(line)).toMatch(new RegExp(`^ *${pieces.join(" *")} *$`));
    }),
  );
});

test("every character keeps its style, and no line leaks one", () => {
  fc.assert(
    fc.property(styledText, width, alignment, (text, width, alignment) => {
      for (const result of [
        wrap(text, width, width % 2 === 0, ruler),
        pad(text, width, alignment, " ", ruler),
        align([text], "a", ruler)[0],
        expandTabs(text, width, ruler),
        indent(text, " "),
        dedent(`x\n${text}`).slice(2),
      ]) {
        expect(ink(result)).toEqual(ink(text));
        for (const line of result.split("\n")) expect(paint(line).last).toBe("");
      }
    }),
  );
});

test("slices that meet make up the text, styles and all", () => {
  fc.assert(
    fc.property(styledText, fc.nat(40), (text, at) => {
      const parts = [range(0, at), range(at, null)].map((bounds) => slice(text, bounds, "graphemes", ruler));
      expect(parts.map(clusters)).toEqual([clusters(text).slice(0, at), clusters(text).slice(at)]);
      expect(parts.flatMap(ink)).toEqual(ink(text));
      expect(parts.map((part) => paint(part).last)).toEqual(["", ""]);
    }),
  );
});

test("a slice of cells is no wider than its range", () => {
  fc.assert(
    fc.property(styledText, fc.nat(30), fc.nat(30), (text, start, size) => {
      expect(widthOf(slice(text, range(start, start + size), "cells", ruler))).toBeLessThanOrEqual(size);
    }),
  );
});

test("locate finds what slice takes", () => {
  fc.assert(
    fc.property(styledText, fc.constantFrom("e", "👍", "東", "1"), (text, needle) => {
      const expected = clusters(text).flatMap((cluster, index) => (cluster === needle ? [index] : []));
      expect([...locate(text, needle, "graphemes", ruler)]).toEqual(expected);
      for (const at of locate(text, needle, "bytes", ruler))
        expect(Buffer.from(text).subarray(at).toString()).toStartWith(needle);
      for (const at of locate(text, needle, "cells", ruler))
        expect(slice(text, range(at, at + 2), "cells", ruler)).toContain(needle);
    }),
  );
});

test("aligned delimiters share a column", () => {
  fc.assert(
    fc.property(fc.array(styledLine, { minLength: 1, maxLength: 4 }), (keys) => {
      const lines = align(
        keys.map((key) => `${key}\t${key}|\tx`),
        "|",
        ruler,
      );
      expect(new Set(lines.map((line) => widthOf(line.split("|")[0]))).size).toBe(1);
    }),
  );
});

test("broken clusters and escapes leave every command's output well formed", () => {
  fc.assert(
    fc.property(brokenText, width, position, alignment, (text, width, position, alignment) => {
      const results = [
        wrap(text, width, width % 2 === 0, ruler),
        truncate(text, { limit: width, marker: "…", position, unit: "cells" }, ruler),
        slice(text, range(width >> 1, width), "cells", ruler),
        pad(text, width, alignment, " ", ruler),
        ...align([text], "m", ruler),
        dedent(text),
      ];
      expect(results.filter((result) => !result.isWellFormed())).toEqual([]);
    }),
  );
});

test("the grid has the clusters and the widths that the libraries give", () => {
  fc.assert(
    fc.property(fc.oneof(styledLine, fc.string()), (line) => {
      const { count, offsets, columns } = Styled.parse(line).grid(ruler);
      const steps = (marks) => Array.from({ length: count }, (_, index) => marks[index + 1] - marks[index]);
      expect(steps(offsets)).toEqual(clusters(line).map((cluster) => cluster.length));
      expect(steps(columns)).toEqual(clusters(line).map((cluster) => stringWidth(cluster)));
    }),
  );
});

test("the break opportunities are the library's", () => {
  const words = fc.string({
    unit: fc.constantFrom(...'aZb   ,.("«»-1$/@[`{', "\u0301", "\u200b", "א", "東"),
    maxLength: 40,
    size: "max",
  });
  fc.assert(
    fc.property(fc.oneof(words, words, brokenText), (text) => {
      expect(breaksIn(text)).toEqual([...new LineBreaker(text)].map(({ position }) => position));
    }),
  );
});

test("the optimal fit costs what trying every break costs", () => {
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
