import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { linesOf } from "./lines.ts";

/** Yields every chunk in the same buffer, as some readers do. */
async function* inChunks(bytes, size) {
  const buffer = Buffer.alloc(size);
  for (let at = 0; at < bytes.length; at += size) yield buffer.subarray(0, bytes.copy(buffer, 0, at));
}

const size = fc.integer({ min: 1, max: 40 });
const texts = fc.array(fc.string({ unit: fc.constantFrom(..."aé👍 \u0085\u2028\ufeff\ufffd") }));
const ending = fc.constantFrom("\n", "\r\n", "\r");
const numbered = (lineTexts) => lineTexts.map((text, index) => ({ text, number: index + 1 }));

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const encoding = fc.constantFrom(
  { encode: (text) => Buffer.from(`\ufeff${text}`), invalidBytes: [0xe9, 0x0a] },
  { encode: utf16, invalidBytes: [0x00, 0xdc] },
  { encode: (text) => utf16(text).swap16(), invalidBytes: [0xdc, 0x00] },
);

test("a file is split into its lines, in any encoding and wherever the chunks end", async () => {
  await fc.assert(
    fc.asyncProperty(texts, ending, fc.boolean(), encoding, size, async (lineTexts, end, isEnded, { encode }, size) => {
      const bytes = encode([...lineTexts, "last"].join(end) + (isEnded ? end : ""));
      expect(await Array.fromAsync(linesOf(inChunks(bytes, size)))).toEqual(numbered([...lineTexts, "last"]));
    }),
  );
});

test("invalid bytes are reported by line, after the lines that precede them", async () => {
  await fc.assert(
    fc.asyncProperty(texts, ending, encoding, size, async (lineTexts, end, { encode, invalidBytes }, size) => {
      const valid = encode([...lineTexts, "begun"].join(end));
      const lines = [];
      async function read() {
        for await (const line of linesOf(inChunks(Buffer.concat([valid, Buffer.from(invalidBytes)]), size)))
          lines.push(line);
      }
      await expect(read()).rejects.toThrow(new RegExp(`not valid UTF-.*, in line ${lineTexts.length + 1}$`));
      expect(lines).toEqual(numbered(lineTexts));
    }),
  );
});

test.each(["a\n", "\n", "a\r"])("the short first line %j of a live stream is yielded immediately", async (text) => {
  async function* live() {
    yield Buffer.from(text);
    throw new Error("read on");
  }
  expect((await linesOf(live()).next()).value).toEqual({ text: text.trim(), number: 1 });
});

test("a line with no end stops at the size limit", async () => {
  async function* endless() {
    yield Buffer.from("first\n");
    for (const chunk = Buffer.alloc(2 ** 24, "a"); ; ) yield chunk;
  }
  await expect(Array.fromAsync(linesOf(endless()))).rejects.toThrow("Line 2 is over the size limit");
});
