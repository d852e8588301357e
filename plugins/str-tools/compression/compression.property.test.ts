import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants, deflateSync } from "node:zlib";
import * as fc from "fast-check";
import { gunzipSync, gzipSync, inflateSync, unzlibSync } from "fflate";
import { createTempDirectory, runScript } from "../../../shared/testing/nu.ts";
import { NEWEST, STR_TOOLS } from "../../../shared/testing/support/engines.ts";
import { InputError } from "../input-error.ts";
import { compress } from "./compress.ts";
import { decompress } from "./decompress.ts";

const READERS = { brotli: brotliDecompressSync, flate: inflateSync, zlib: unzlibSync, gzip: gunzipSync };
const settings = fc.record({
  format: fc.constantFrom(...Object.keys(READERS)),
  quality: fc.nat(9),
  windowSize: fc.integer({ min: 10, max: 24 }),
});
const short = fc.string({ unit: "binary" });

/** Nearly incompressible text, so that the output also spans several chunks. */
const noise = Array.from({ length: 8000 }, (_, n) => Bun.SHA256.hash(String(n), "base64")).join("");
const long = fc.oneof(fc.nat(noise.length), fc.constantFrom(65_536, 131_072)).map((size) => noise.slice(0, size));

test("a library can decompress data that was compressed in chunks", () => {
  fc.assert(
    fc.property(fc.oneof({ arbitrary: short, weight: 4 }, long), settings, (text, settings) => {
      const bytes = READERS[settings.format](compress(Buffer.from(text), settings));
      expect(Buffer.from(bytes).equals(Buffer.from(text))).toBe(true);
    }),
  );
});

test("truncated data and trailing bytes are rejected", () => {
  fc.assert(
    fc.property(short, settings, fc.nat(), (text, settings, cut) => {
      const bytes = compress(Buffer.from(text), settings);
      expect(() => decompress(bytes.subarray(0, cut % bytes.length), settings.format)).toThrow("truncated");
      // After gzip, a zero is padding, and anything else should be the start of another member.
      const [more, message] = settings.format === "gzip" ? [cut | 1, /truncated|corrupt/] : [cut, "trailing"];
      expect(() => decompress(Buffer.concat([bytes, Buffer.of(more & 255)]), settings.format)).toThrow(message);
    }),
  );
});

test("every member of a gzip file is read, whatever its header contains", () => {
  fc.assert(
    fc.property(fc.array(short, { minLength: 1 }), fc.nat(3), (texts, zeros) => {
      const members = texts.map((text) => gzipSync(Buffer.from(text), { filename: "notes.txt", mtime: 1e12 }));
      expect(decompress(Buffer.concat([...members, Buffer.alloc(zeros)]), "gzip").toString()).toBe(texts.join(""));
    }),
  );
});

test("arbitrary bytes either decompress or throw an InputError", () => {
  fc.assert(
    fc.property(fc.uint8Array(), settings, (bytes, { format }) => {
      try {
        decompress(bytes, format);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
  );
});

test("decompression stops at the size limit, and the next call works", async () => {
  const cwd = createTempDirectory();
  const huge = Buffer.alloc(257 * 2 ** 20);
  writeFileSync(join(cwd, "b"), brotliCompressSync(huge, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }));
  writeFileSync(join(cwd, "z"), deflateSync(huge, { level: 1 }));
  const script = `print (try { open --raw b | str decompress } catch { $in.msg })
    print (try { open --raw z | str decompress -z } catch { $in.msg }) ('ok' | str compress | str decompress)`;
  expect(await runScript(NEWEST.nu, [STR_TOOLS], script, { cwd })).toMatch(
    /^(The decompressed .* 256 MiB\s+){2}ok\s*$/,
  );
});
