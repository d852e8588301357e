import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { FileDecoder } from "./text-decoder.ts";

function decode(bytes, size, keepsByteOrderMark = false) {
  const decoder = new FileDecoder(keepsByteOrderMark);
  let text = "";
  for (let at = 0; at < bytes.length; at += size) text += decoder.push(bytes.subarray(at, at + size));
  return text + decoder.end();
}

const size = fc.integer({ min: 1, max: 9 });
const text = fc.string({ unit: fc.constantFrom(..."aé東👍\ufeff\ufffd\r\n") });

test("a file with a byte-order mark decodes to its text, wherever the chunks end", () => {
  fc.assert(
    fc.property(text, size, (text, size) => {
      const little = Buffer.from(`\ufeff${text}`, "utf16le");
      for (const bytes of [Buffer.from(`\ufeff${text}`), little, Buffer.from(little).swap16()]) {
        expect(decode(bytes, size)).toBe(text);
        expect(decode(bytes, size, true)).toBe(`\ufeff${text}`);
      }
    }),
  );
});

test("invalid UTF-8 is an error, wherever the chunks end", () => {
  const invalidBytes = fc.constantFrom(
    [0xff],
    [0x80],
    [0xe9],
    [0xef, 0xbf],
    [0xc0, 0x80],
    [0xed, 0xa0, 0x80],
    [0xf0, 0x9f, 0x91],
  );
  fc.assert(
    fc.property(text, invalidBytes, text, size, (before, invalidBytes, after, size) => {
      const head = Buffer.from(`a${before}`);
      const bytes = Buffer.concat([head, Buffer.from(invalidBytes), Buffer.from(after)]);
      expect(() => decode(bytes, size)).toThrow("not valid UTF-8");
    }),
  );
});

test("half a UTF-16 unit or pair is an error", () => {
  for (const hex of ["fffe610062", "fffe61003dd8", "fffe61004ddc6100", "feff0061d83d0061"]) {
    for (const size of [1, 3, 9]) expect(() => decode(Buffer.from(hex, "hex"), size)).toThrow(/not valid UTF-16.E/);
  }
});
