/** Compares results with what xterm.js displays. The samples are real program output; the manual page is our own. */
import { expect, test } from "bun:test";
import { Terminal } from "@xterm/headless";
import * as fc from "fast-check";
import { loadPlugin } from "nu-evergreen/testing";
import { displayWidth } from "#text";
import { NEWEST, STR_TOOLS } from "../../shared/testing/support/engines.ts";
import { madeOf } from "../../shared/testing/support/texts.ts";
import { clean } from "./cleaning/clean.ts";
import SAMPLES from "./terminal-output.test.json";

const terminal = new Terminal({ cols: 400, rows: 100, convertEol: true, allowProposedApi: true });

/** Returns the screen's text without trailing blanks, and the cursor's column. */
async function emulate(text) {
  terminal.reset();
  await new Promise((done) => terminal.write(text, done));
  const { active } = terminal.buffer;
  const lines = Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true));
  return { screen: trimLines(lines.join("\n")), column: active.cursorX };
}

const trimLines = (text) => text.replace(/[ \r]+$/gm, "").trimEnd();

/** A pager moves back over a wide character with one backspace, but a terminal needs one for each column. */
const widenBackspaces = (text) => text.replace(/(?<=[抹茶])\x08/g, "\b\b");

const plugin = await loadPlugin(STR_TOOLS, NEWEST);
const run = (name, pipeline) =>
  plugin.evaluate(`open '${import.meta.dir}/terminal-output.test.json' | get "${name}" | ${pipeline}`);
const MANUALS = Object.keys(SAMPLES).filter((name) => name.startsWith("groff"));

test.each(Object.keys(SAMPLES))(
  "%s: clean --redraws matches the screen, and line widths match the terminal's",
  async (name) => {
    const text = SAMPLES[name];
    expect(trimLines(await run(name, "str clean --redraws"))).toBe((await emulate(widenBackspaces(text))).screen);
    const widths = [];
    for (const line of text.split(/\r\n|[\r\n]/)) widths.push((await emulate(widenBackspaces(line))).column);
    expect(await run(name, String.raw`split row -r '\r\n|[\r\n]' | str width`)).toEqual(widths);
    expect(await run(name, "str width")).toBe(Math.max(...widths));
  },
);

test.each(MANUALS)("%s: layout commands display the same with and without overstrikes", async (name) => {
  expect(trimLines(await run(name, "str clean"))).toBe((await emulate(widenBackspaces(SAMPLES[name]))).screen);
  for (const command of ["wrap -w 23 --hang --refill", "truncate 21 -p middle", "pad 70 -a center", "slice 9..333"]) {
    const result = await run(name, `str ${command}`);
    expect(result).toContain("\b");
    expect((await emulate(widenBackspaces(result))).screen).toBe(
      trimLines(await run(name, `str clean | str ${command}`)),
    );
  }
});

test("clean --redraws matches a terminal for random cursor moves and erasures", async () => {
  const moves = ["K", "0K", "1K", "2K", "G", "4G", "2C", "D", "3D", "A", "2A", "F", "2X", "J", "31m"];
  const parts = [
    ...moves.map((move) => `\x1b[${move}`),
    ..."\r\r\r\n\n ",
    "\r\n",
    "ab",
    "50%",
    "xyz",
    "b\bb",
    "e\u0301",
  ];
  // Wide characters get fewer moves, because terminals differ on what erasing half of one leaves.
  const wide = madeOf(["\r", "\n", "\x1b[2K", "a", "bcd", "東", "京都", "a\t"]);
  await fc.assert(
    fc.asyncProperty(fc.oneof(madeOf([...parts, "ab\b\b"]), wide), async (text) => {
      expect((await emulate(clean(text, true))).screen).toBe((await emulate(text)).screen);
    }),
  );
});

test("a line that is redrawn is as wide as its widest version", async () => {
  const drawing = madeOf([
    "a",
    "東",
    "\t",
    "\x1b[1m",
    "\x1b[K",
    "b\bb",
    "_\bu",
    "_\bx\bx",
    "_\b東",
    "東\b\b東",
    "__\b\b東",
  ]);
  await fc.assert(
    fc.asyncProperty(fc.array(drawing, { minLength: 1, maxLength: 3 }), async (drawings) => {
      const columns = [];
      for (const each of drawings) columns.push((await emulate(each)).column);
      expect(displayWidth(drawings.join("\r"))).toBe(Math.max(...columns));
    }),
  );
});
