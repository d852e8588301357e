/** Checks with Bun's Markdown parser that reflowing does not change what a text means. */
import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { displayWidth, getWidthMeasurer, stripStyling } from "#text";
import { runScript } from "../../../shared/testing/nu.ts";
import { NEWEST, ROOT, STR_TOOLS } from "../../../shared/testing/support/engines.ts";
import { CONTROLS, printedText, styledText } from "../../../shared/testing/support/texts.ts";
import { wrap } from "./wrap.ts";

const reflow = (text, options) => wrap(text, { reflow: true, refill: false, ...options }, getWidthMeasurer(false));
const options = fc.record({ width: fc.constantFrom(1, 9, 16, 80), optimalFit: fc.boolean() });

/** White space counts only in a block of code. */
const rendered = (text) =>
  Bun.markdown
    .html(text)
    .split(/(<pre>.*?<\/pre>)/s)
    .map((part, index) => (index % 2 ? part : part.replace(/\s+/g, " ")));

const word = fc.constantFrom("a", "word", "longer", "So. ");
const MARKUP =
  String.raw`-,+,*,**b**,_i_,1.,2),2019.,##,>,=,===,|,a|b,a\,<b>,</b>,<div>,<a id='x y'>,[a],[a]:,[l k](u "t t")
  ,![i j](u),"t",<http://a.b>,&amp;,well-,a:,$x$,•,~~~`.split(/\s*,/);
const token = fc.oneof(word, fc.constantFrom(...MARKUP, "`c d`", "", " "));
const margin = fc.constantFrom("", "", "", " ", "  ", "   ", "    ", "\t", "> ", ">", "- ", "* ", "1. ", "10) ", "-\t");
const line = fc
  .tuple(
    fc.array(margin, { maxLength: 2 }),
    fc.oneof({ arbitrary: fc.array(token, { maxLength: 6 }), weight: 12 }, fc.constant(["```"])),
  )
  .map(([margins, tokens]) => margins.join("") + tokens.join(" "));
const markdown = fc.array(line, { minLength: 1, maxLength: 6 }).map((lines) => `Top\n\n${lines.join("\n")}`);

test("Markdown renders the same, and a second run changes nothing", () => {
  fc.assert(
    fc.property(markdown, options, fc.constantFrom(undefined, "markdown", "commit"), (text, options, syntax) => {
      const result = reflow(text, { ...options, syntax });
      expect(rendered(result)).toEqual(rendered(text));
      expect(reflow(result, { ...options, syntax })).toBe(result);
    }),
  );
});

const marker = fc.constantFrom("//", "  ///", "\t--", ";;", "%", "#", '"');
const commented = (text, marker) => text.replace(/^/gm, `${marker} `);

test("a comment stays a comment, and the Markdown in it renders the same", () => {
  fc.assert(
    fc.property(markdown, marker, options, (text, marker, options) => {
      // Tags may stand in a comment's prose.
      fc.pre(!/<[/a-z]+[ >]/.test(text));
      const lines = reflow(commented(text, marker), options).split("\n");
      expect(lines.filter((it) => !it.startsWith(`${marker} `))).toEqual([]);
      expect(rendered(lines.map((it) => it.slice(marker.length + 1)).join("\n"))).toEqual(rendered(text));
    }),
  );
});

test("--comment keeps every other line byte for byte, and every word of the comments", () => {
  const code = fc.oneof(styledText, printedText, markdown).map((text) => text.replaceAll("%", ""));
  const comment = line.map((text) => `% ${text}`);
  const otherLines = (text) => text.split("\n").filter((it) => !it.startsWith("%"));
  const words = (text) => text.replace(/[%>\s]/g, "");
  fc.assert(
    fc.property(fc.array(fc.oneof(code, comment, comment)), options, fc.boolean(), (parts, options, refill) => {
      const text = parts.join("\n");
      const result = reflow(text, { ...options, comment: "%", refill });
      expect(otherLines(result)).toEqual(otherLines(text));
      expect(words(result)).toBe(words(text));
    }),
  );
});

test("--comment alone keeps every line that fits", () => {
  fc.assert(
    fc.property(markdown, options, (text, options) => {
      const source = commented(text, "%");
      const result = reflow(source, { ...options, comment: "%" }).split("\n");
      let from = 0;
      for (const line of source.split("\n").filter((it) => displayWidth(it) <= options.width)) {
        from = result.indexOf(line, from) + 1;
        expect(from).toBeGreaterThan(0);
      }
    }),
  );
});

test("plain prose is filled to the width", () => {
  const prose = fc.array(fc.constantFrom("a", "word", "longer"), { minLength: 1, size: "+1" });
  const start = fc.constantFrom("", "- ", "> ", "> 1. ", "// ", "\t;; - ");
  fc.assert(
    fc.property(start, prose, fc.integer({ min: 20, max: 40 }), (start, words, width) => {
      const text = start + words.join(" ");
      const result = reflow(reflow(text, { width: 1 }), { width });
      expect(result).toBe(wrap(text, { width, hang: true }, getWidthMeasurer(false)));
      expect(displayWidth(result)).toBeLessThanOrEqual(width);
    }),
  );
});

test("reflowing terminal output loses no letter or control sequence", () => {
  const letters = (text) => stripStyling(text).replace(/\P{L}/gu, "");
  fc.assert(
    fc.property(fc.oneof(styledText, printedText), options, (text, options) => {
      const result = reflow(text, options);
      expect(letters(result)).toBe(letters(text));
      for (const control of CONTROLS) expect(result.split(control).length).toBe(text.split(control).length);
    }),
  );
});

test("the project's own pages render the same", async () => {
  const script = "glob *.md | sort | each {|page| open --raw $page | str wrap -w 50 --reflow } | to json";
  const cwd = join(ROOT, "docs");
  const results = JSON.parse(await runScript(NEWEST.nu, [STR_TOOLS], script, { cwd }));
  const pages = readdirSync(cwd)
    .filter((name) => name.endsWith(".md"))
    .sort()
    .map((name) => readFileSync(join(cwd, name), "utf8"));
  expect(results.map(rendered)).toEqual(pages.map(rendered));
  expect(results.filter((result) => pages.includes(result))).toEqual([]);
});
