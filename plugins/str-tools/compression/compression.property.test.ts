import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants, deflateSync } from "node:zlib";
import * as fc from "fast-check";
import { inflateSync, unzlibSync } from "fflate";
import { runScript, scratchFolder } from "../../../shared/testing/nu.ts";
import { NEWEST, STR_TOOLS } from "../../../shared/testing/support/engines.ts";
import { Fault } from "../fault.ts";
import { compress } from "./compress.ts";
import { decompress } from "./decompress.ts";

const READERS = { brotli: brotliDecompressSync, flate: inflateSync, zlib: unzlibSync };
const settings = fc.record({
  format: fc.constantFrom(...Object.keys(READERS)),
  quality: fc.nat(9),
  windowSize: fc.integer({ min: 10, max: 24 }),
});
const short = fc.string({ unit: "binary" });

/** Hard to compress, so that the output too takes several steps. */
const noise = Array.from({ length: 8000 }, (_, n) => Bun.SHA256.hash(String(n), "base64")).join("");
const long = fc.oneof(fc.nat(noise.length), fc.constantFrom(65_536, 131_072)).map((size) => noise.slice(0, size));

test("a library reads what was compressed in steps", () => {
  fc.assert(
    fc.property(fc.oneof({ arbitrary: short, weight: 4 }, long), settings, (text, settings) => {
      const bytes = READERS[settings.format](compress(text, settings));
      expect(Buffer.from(bytes).equals(Buffer.from(text))).toBe(true);
    }),
  );
});

test("data that is cut short, or goes on, is refused", () => {
  fc.assert(
    fc.property(short, settings, fc.nat(), (text, settings, cut) => {
      const bytes = compress(text, settings);
      expect(() => decompress(bytes.subarray(0, cut % bytes.length), settings.format)).toThrow("truncated");
      expect(() => decompress(Buffer.concat([bytes, Buffer.of(cut & 255)]), settings.format)).toThrow("trailing");
    }),
  );
});

test("any bytes give a result or a fault, never a bug", () => {
  fc.assert(
    fc.property(fc.uint8Array(), settings, (bytes, { format }) => {
      try {
        decompress(bytes, format);
      } catch (error) {
        expect(error).toBeInstanceOf(Fault);
      }
    }),
  );
});

test("decompression stops at the size limit, and the next call works", async () => {
  const cwd = scratchFolder();
  const huge = Buffer.alloc(257 * 2 ** 20);
  writeFileSync(join(cwd, "b"), brotliCompressSync(huge, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }));
  writeFileSync(join(cwd, "z"), deflateSync(huge, { level: 1 }));
  const script = `print (try { open --raw b | str decompress } catch { $in.msg })
    print (try { open --raw z | str decompress -z } catch { $in.msg }) ('ok' | str compress | str decompress)`;
  expect(await runScript(NEWEST.nu, [STR_TOOLS], script, { cwd })).toMatch(
    /^(The decompressed .* 256 MiB\s+){2}ok\s*$/,
  );
});
