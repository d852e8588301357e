import { expect, test } from "bun:test";
import * as fc from "fast-check";
import stringWidth from "string-width";
import { displayWidth, getWidthMeasurer, splitGraphemes, stripEscapes, stripStyling } from "#text";
import { brokenText, printedText, styledLine, styledText } from "../../../shared/testing/support/texts.ts";
import { wrap } from "../wrapping/wrap.ts";
import { slice, truncate } from "./cut.ts";
import { ClusterGrid } from "./grid.ts";
import { locate } from "./locate.ts";
import { align, dedent, expandTabs, indent, pad } from "./spacing.ts";

const measurer = getWidthMeasurer(false);
const width = fc.integer({ min: 1, max: 30 });
const position = fc.constantFrom("end", "start", "middle");
const alignment = fc.constantFrom("left", "right", "center");
const marker = fc.constantFrom("…", "", "...", "山", "\x1b[2m>");
const range = (start, end) => ({ start, end, inclusive: false });
const clusters = (text) => [...splitGraphemes(stripStyling(text))];

/** An independent model of the styles that the generators use. Returns each character's style, and the final style. */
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

/** A soft hyphen counts as the hyphen that it becomes at a break. */
const visibleStyledCharacters = (text) =>
  paint(text.replaceAll("\u00ad", "-")).painted.filter(([character]) => !" \t\r\n".includes(character));

test("truncate never exceeds its limit, in any unit", () => {
  const sizes = {
    cells: displayWidth,
    graphemes: (text) => clusters(text).length,
    bytes: Buffer.byteLength,
    "code-points": (text) => [...text].length,
    "utf-16": (text) => text.length,
  };
  fc.assert(
    fc.property(
      fc.oneof(styledText, printedText),
      fc.nat(40),
      marker,
      position,
      fc.constantFrom(...Object.keys(sizes)),
      fc.boolean(),
      (text, limit, marker, position, unit, words) => {
        const result = truncate(text, { limit, marker, position, unit, words }, measurer);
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
      const kept = clusters(truncate(line, { limit, marker: "", position: "end", unit: "cells" }, measurer));
      expect(kept).toEqual(all.slice(0, kept.length));
      if (kept.length < all.length) expect(displayWidth(all.slice(0, kept.length + 1).join(""))).toBeGreaterThan(limit);
    }),
  );
});

test("truncate --words keeps as many whole words as fit, at either end", () => {
  const words = fc.array(fc.constantFrom("a", "can't", "3.14", "größe", "नमस्ते", "(so)", "👩‍🚀", "\x1b[1mb\bbe"), {
    minLength: 1,
  });
  fc.assert(
    fc.property(words, fc.integer({ min: 6, max: 30 }), (words, limit) => {
      const cut = (position) =>
        truncate(words.join(" "), { limit, marker: "…", position, unit: "cells", words: true }, measurer);
      const longest = (shorter) =>
        [words.join(" "), ...words.map((_, dropped) => shorter(dropped + 1))].find(
          (text) => displayWidth(text) <= limit,
        );
      expect(stripStyling(cut("end"))).toBe(
        stripStyling(longest((dropped) => `${words.slice(0, -dropped).join(" ")}…`)),
      );
      expect(stripStyling(cut("start"))).toBe(stripStyling(longest((dropped) => `…${words.slice(dropped).join(" ")}`)));
    }),
  );
});

test("overstrikes are laid out as their letters are, and stay whole", () => {
  fc.assert(
    fc.property(printedText, width, position, alignment, (text, width, position, alignment) => {
      const keepingAll = [
        (text) => wrap(text, { width, optimalFit: width % 2 === 0 }, measurer),
        (text) => pad(text, width, alignment, " ", measurer),
        (text) => align([text], "b", measurer)[0],
        (text) => expandTabs(text, width, measurer),
        (text) => indent(text, " "),
        (text) => dedent(text),
        (text) =>
          slice(text, range(0, width), "graphemes", measurer) + slice(text, range(width, null), "graphemes", measurer),
      ];
      const cutting = [
        (text) => wrap(text, { width, hang: true, refill: true }, measurer),
        (text) => truncate(text, { limit: width, marker: "…", position, unit: "cells", words: width % 2 }, measurer),
        (text) => slice(text, range(width >> 1, width), "cells", measurer),
      ];
      for (const change of [...keepingAll, ...cutting])
        expect(stripStyling(change(text))).toBe(change(stripStyling(text)));
      for (const change of keepingAll) expect(change(text).split("\b").length).toBe(text.split("\b").length);
    }),
  );
});

test("a lone carriage return ends a line as a line feed does", () => {
  const lines = fc.array(
    styledLine.map((line) => `${line}\t|`),
    { minLength: 2, maxLength: 4 },
  );
  fc.assert(
    fc.property(lines, width, alignment, (lines, width, alignment) => {
      for (const change of [
        (text) => `${displayWidth(text)} ${[...locate(text, "|", "cells", measurer)]}`,
        (text) => wrap(text, { width }, measurer),
        (text) => pad(text, width, alignment, " ", measurer),
        (text) => truncate(text, { limit: width, marker: "…", position: "end", unit: "cells" }, measurer),
        (text) => align([text], "|", measurer)[0],
        (text) => expandTabs(text, width, measurer),
        (text) => dedent(indent(text, "  ")),
      ]) {
        expect(change(lines.join("\r")).replaceAll("\r", "\n")).toBe(change(lines.join("\n")));
      }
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
        const padded = lines(pad(text, width, alignment, filler, measurer));
        expect(padded.map((line) => displayWidth(line))).toEqual(
          lines(text).map((line) => Math.max(width, displayWidth(line))),
        );
      },
    ),
  );
});

test("every character keeps its style, and no line leaks one", () => {
  fc.assert(
    fc.property(styledText, width, alignment, (text, width, alignment) => {
      for (const result of [
        wrap(text, { width, optimalFit: width % 2 === 0 }, measurer),
        pad(text, width, alignment, " ", measurer),
        align([text], "a", measurer)[0],
        expandTabs(text, width, measurer),
        indent(text, " "),
        dedent(`x\n${text}`).slice(2),
      ]) {
        expect(visibleStyledCharacters(result)).toEqual(visibleStyledCharacters(text));
        for (const line of result.split("\n")) expect(paint(line).last).toBe("");
      }
    }),
  );
});

test("wrap --hang --refill keeps every character's style, and no line leaks one", () => {
  const line = fc.tuple(fc.constantFrom("", "  ", "> ", "\x1b[31m# ", "\x1b[1m> \x1b[22m* "), styledLine);
  fc.assert(
    fc.property(fc.array(line, { maxLength: 5 }), width, fc.boolean(), (lines, width, hang) => {
      const text = lines.map((parts) => parts.join("")).join("\n");
      const result = wrap(text, { width, hang, refill: true, optimalFit: width % 2 === 0 }, measurer);
      const words = (whole) => visibleStyledCharacters(whole).filter(([character]) => !">#\u00a0".includes(character));
      expect(words(result)).toEqual(words(text));
      for (const line of result.split("\n")) expect(paint(line).last).toBe("");
    }),
  );
});

test("adjacent slices add up to the text, including its styles", () => {
  fc.assert(
    fc.property(styledText, fc.nat(40), (text, at) => {
      const parts = [range(0, at), range(at, null)].map((bounds) => slice(text, bounds, "graphemes", measurer));
      expect(parts.map(clusters)).toEqual([clusters(text).slice(0, at), clusters(text).slice(at)]);
      expect(parts.flatMap(visibleStyledCharacters)).toEqual(visibleStyledCharacters(text));
      expect(parts.map((part) => paint(part).last)).toEqual(["", ""]);
    }),
  );
});

test("a slice by columns is no wider than its range", () => {
  fc.assert(
    fc.property(styledText, fc.nat(30), fc.nat(30), (text, start, size) => {
      expect(displayWidth(slice(text, range(start, start + size), "cells", measurer))).toBeLessThanOrEqual(size);
    }),
  );
});

test("slice returns the match at each position that locate reports", () => {
  fc.assert(
    fc.property(styledText, fc.constantFrom("e", "👍", "東", "1"), (text, needle) => {
      const expected = clusters(text).flatMap((cluster, index) => (cluster === needle ? [index] : []));
      expect([...locate(text, needle, "graphemes", measurer)]).toEqual(expected);
      for (const at of locate(text, needle, "bytes", measurer))
        expect(Buffer.from(text).subarray(at).toString()).toStartWith(needle);
      for (const at of locate(text, needle, "cells", measurer))
        expect(slice(text, range(at, at + 2), "cells", measurer)).toContain(needle);
    }),
  );
});

test("aligned delimiters share a column", () => {
  fc.assert(
    fc.property(fc.array(styledLine, { minLength: 1, maxLength: 4 }), (keys) => {
      const lines = align(
        keys.map((key) => `${key}\t${key}|\tx`),
        "|",
        measurer,
      );
      expect(new Set(lines.map((line) => displayWidth(line.split("|")[0]))).size).toBe(1);
    }),
  );
});

test("broken clusters and escapes leave every command's output well formed", () => {
  fc.assert(
    fc.property(brokenText, width, position, alignment, (text, width, position, alignment) => {
      const results = [
        wrap(text, { width, optimalFit: width % 2 === 0 }, measurer),
        wrap(text, { width, hang: true, refill: true }, measurer),
        truncate(text, { limit: width, marker: "…", position, unit: "bytes", words: true }, measurer),
        truncate(text, { limit: width, marker: "…", position, unit: "cells" }, measurer),
        slice(text, range(width >> 1, width), "cells", measurer),
        pad(text, width, alignment, " ", measurer),
        ...align([text], "m", measurer),
        dedent(text),
      ];
      expect(results.filter((result) => !result.isWellFormed())).toEqual([]);
    }),
  );
});

test("the grid's clusters and widths agree with the libraries", () => {
  fc.assert(
    fc.property(fc.oneof(styledLine, fc.string()), (line) => {
      const grid = new ClusterGrid(stripStyling(line), measurer);
      let at = 0;
      for (const cluster of clusters(line)) {
        expect(grid.ceil(at + 1)).toBe(at + cluster.length);
        expect(grid.width(at, at + cluster.length)).toBe(stringWidth(cluster));
        at += cluster.length;
      }
    }),
  );
});

test("a line with many tabs is cut as if all of them were spaces", () => {
  const line = fc.string({ unit: fc.constantFrom(..."a(山\u0301\u0600\t", "\t".repeat(9), "\x1b[1m"), size: "medium" });
  const index = fc.integer({ min: -40, max: 40 });
  fc.assert(
    fc.property(line, width, position, fc.boolean(), index, index, (rest, limit, position, words, start, end) => {
      const text = rest + "\t".repeat(12);
      const cut = (it) => [
        truncate(it, { limit, marker: "…", position, unit: "cells", words }, measurer),
        slice(it, range(start, end), "cells", measurer),
      ];
      expect(cut(text)).toEqual(cut(expandTabs(text, 8, measurer)));
    }),
  );
});

test("a slice of a text with thousands of colours and overstrikes has the right ones", () => {
  const cells = Array.from({ length: 10_000 }, (_, i) => `\x1b[38;2;0;${i >> 8};${i & 255}m${i % 3 ? "▀" : "b\bb"}`);
  const text = cells.join("");
  for (const [start, end] of [
    [0, 9999],
    [3000, 3100],
    [6100, 6200],
    [9990, 10_000],
  ])
    expect(slice(text, range(start, end), "graphemes", measurer)).toBe(`${cells.slice(start, end).join("")}\x1b[0m`);
});
