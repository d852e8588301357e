import { describe, expect, test } from "bun:test";
import { decode, encode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { Cursor, DecodeError } from "../codec/cursor.ts";
import { Framer } from "../codec/framer.ts";
import { JsonReader, toJson } from "../codec/json.ts";
import { ProtocolError } from "../codec/token.ts";
import { Writer } from "../codec/writer.ts";
import { CellPath } from "../value/cell-path.ts";
import { NuError } from "../value/error.ts";
import { Range } from "../value/range.ts";
import { columnsOf, recordOf } from "../value/record.ts";
import { ANY } from "../value/type.ts";
import { Duration, Filesize, Float, Glob } from "../value/value.ts";
import { decodeValue } from "./decode.ts";
import { ValueEncoder } from "./encode.ts";
import { OutputValidator } from "./output-validator.ts";
import { trySkipStringOrInt } from "./raw-value.ts";

/** Generators limited to what `@msgpack/msgpack` preserves, so that it can serve as the reference. */
const text = fc.string({ unit: "binary", maxLength: 300, size: "medium" }).filter((it) => !it.startsWith("\ufeff"));
const key = fc.string({ unit: "grapheme", maxLength: 12 }).filter((it) => it !== "__proto__");
const number = fc.oneof(
  fc.maxSafeInteger(),
  fc.integer({ min: -70_000, max: 70_000 }),
  fc.double({ noNaN: true, min: 0.1, max: 1e15 }),
);
const plain = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.constant(null), fc.boolean(), number, text),
    fc.array(tie("value"), { maxLength: 18, size: "medium" }),
    fc.dictionary(key, tie("value"), { maxKeys: 18, size: "small", noNullPrototype: true }),
  ),
})).value;

function read(cursor) {
  const kind = cursor.peek();
  if (kind === "map")
    return Object.fromEntries(Array.from({ length: cursor.map() }, () => [cursor.key(), read(cursor)]));
  if (kind === "array") return Array.from({ length: cursor.array() }, () => read(cursor));
  return kind === "nil" ? cursor.plain() : cursor[kind]();
}

function write(writer, value) {
  if (value === null) return writer.nil();
  if (typeof value === "string") return writer.string(value);
  if (typeof value === "boolean") return writer.bool(value);
  if (typeof value === "number") return Number.isInteger(value) ? writer.int(value) : writer.float(value);
  if (Array.isArray(value)) return value.reduce(write, writer.array(value.length));
  return Object.entries(value)
    .flat()
    .reduce(write, writer.map(Object.keys(value).length));
}

function feed(reader, bytes, sizes) {
  for (let at = 0, index = 0; at < bytes.length; at += sizes[index++ % sizes.length]) {
    reader.push(bytes.subarray(at, at + sizes[index % sizes.length]));
  }
}

const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });

function mutate(bytes, edits) {
  const copy = Uint8Array.from(bytes);
  for (const [at, byte] of edits) copy[at % copy.length] = byte;
  return copy;
}

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });

function throwsOnly(kinds, work) {
  try {
    work();
  } catch (error) {
    expect(kinds.some((kind) => error instanceof kind) || String(error)).toBe(true);
  }
}

describe("compared with @msgpack/msgpack", () => {
  test("the cursor reads and skips what the library writes", () => {
    fc.assert(
      fc.property(plain, (value) => {
        const bytes = encode(value);
        expect(read(Cursor.over(bytes))).toEqual(value);
        expect(Cursor.over(Buffer.concat([bytes, bytes])).take().end).toBe(bytes.length);
      }),
    );
  });

  test("the library reads what the writer writes", () => {
    fc.assert(fc.property(plain, (value) => void expect(decode(write(new Writer(), value).view())).toEqual(value)));
  });

  test("bytes read the same as an array and as binary", () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 300 }), (bytes) => {
        expect(Cursor.over(encode([...bytes])).binary()).toEqual(bytes);
        expect(Cursor.over(encode(bytes)).binary()).toEqual(bytes);
      }),
    );
  });

  test("the framer finds its messages wherever the chunks end, and they stay valid", () => {
    fc.assert(
      fc.property(fc.array(plain, { maxLength: 5 }), sizes, (payloads, sizes) => {
        const messages = payloads.map((Data) => ({ Data }));
        const frames = [];
        const framer = new Framer((frame) => frames.push(frame));
        feed(framer, Buffer.concat(messages.map((message) => encode(message))), sizes);
        expect(frames.map((frame) => decode(frame.rest()))).toEqual(messages);
        expect(framer.partialMessage).toBeUndefined();
      }),
    );
  });

  test("the framer skips an oversized message and keeps its head", () => {
    const large = fc.constantFrom("x".repeat(900), new Array(900).fill(1), new Array(300).fill("ab"));
    fc.assert(
      fc.property(large, sizes, (payload, sizes) => {
        const seen = [];
        const framer = new Framer((frame, isOversized) => seen.push([frame.variant(), isOversized]), 500);
        feed(framer, Buffer.concat([encode({ Call: [1, payload] }), encode("Goodbye")]), sizes);
        expect(seen.flat()).toEqual(["Call", true, "Goodbye", false]);
      }),
    );
  });

  test("JSON converts both ways, however it is laid out", () => {
    fc.assert(
      fc.property(plain, fc.nat(2), sizes, (value, indent, sizes) => {
        const received = [];
        const reader = new JsonReader((frame, json) => received.push([frame, json]));
        const source = JSON.stringify({ Data: value }, null, indent);
        feed(reader, Buffer.from(`${source}\n"Goodbye"${source}`), sizes);
        expect(received.map(([frame, json]) => [decode(frame.rest()), Buffer.from(json).toString()])).toEqual([
          [{ Data: value }, source],
          ["Goodbye", '"Goodbye"'],
          [{ Data: value }, source],
        ]);
        expect(JSON.parse(toJson(Cursor.over(encode(value))))).toEqual(value);
      }),
    );
  });
});

const int = fc.oneof(
  fc.maxSafeInteger(),
  fc.bigInt({ min: 2n ** 53n, max: 2n ** 63n - 1n }),
  fc.constant(-(2n ** 63n)),
);
const member = fc.oneof(
  fc.record({ key: fc.nat(), optional: fc.boolean(), ignoreCase: fc.constant(false) }),
  fc.record({
    key: fc.oneof(text, fc.string({ unit: fc.constantFrom(...'a1."\\!?$\n ') })),
    optional: fc.boolean(),
    ignoreCase: fc.boolean(),
  }),
);
const quarter = fc.integer().map((it) => it / 4);
const nuValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    fc.oneof(
      fc.constantFrom(
        null,
        true,
        Number.NaN,
        Number.NEGATIVE_INFINITY,
        new Float(-0),
        new Float(2),
        "\ufeffx".repeat(200),
      ),
      int,
      text,
      fc.uint8Array(),
      int.map((it) => new Filesize(it)),
      int.map((it) => new Duration(it)),
      fc.tuple(text, fc.boolean()).map((it) => new Glob(...it)),
      fc.array(member).map((members) => new CellPath(members)),
      fc
        .record({ start: int, end: fc.option(int), step: fc.integer(), inclusive: fc.boolean() })
        // As text, a range is written by its second item, which must be an int too.
        .filter(({ start, step }) => BigInt.asIntN(64, BigInt(start) + BigInt(step)) === BigInt(start) + BigInt(step))
        .map((it) => new Range(it)),
      fc
        .record({ start: quarter, end: fc.constantFrom(1e-7, 1e21, null), step: quarter })
        .map((it) => new Range({ ...it, float: true })),
    ),
    fc.array(tie("value")),
    fc
      .uniqueArray(fc.tuple(fc.constantFrom("b", "2", "1", "__proto__", "é"), tie("value")), {
        selector: ([name]) => name,
      })
      .map(recordOf),
  ),
})).value;

function encoded(value, textForms) {
  const writer = new Writer();
  new ValueEncoder({ start: 1, end: 2 }, { textForms }, new OutputValidator("msgpack")).write(writer, value, ANY);
  return writer.view();
}

describe("Nushell's values", () => {
  test("come back the same in both dialects", () => {
    fc.assert(
      fc.property(nuValue, fc.boolean(), (value, textForms) => {
        const back = decodeValue(Cursor.over(encoded(value, textForms)), ANY);
        expect(back).toEqual(value);
        if (value?.constructor === Object) expect(columnsOf(back)).toEqual(columnsOf(value));
      }),
    );
  });

  test("dates keep their nanoseconds and offset", () => {
    const nanoseconds = fc.bigInt({ min: -(10n ** 21n), max: 10n ** 21n });
    fc.assert(
      fc.property(nanoseconds, fc.constantFrom("+00:00", "+05:45", "-11:00"), (time, offset) => {
        const back = decodeValue(Cursor.over(encoded(new Temporal.ZonedDateTime(time, offset), true)), ANY);
        expect([back.epochNanoseconds, back.offset]).toEqual([time, offset]);
      }),
    );
  });
});

describe("damaged input gets one of our own errors, and never a hang", () => {
  test("in the framer", () => {
    fc.assert(
      fc.property(plain, edits, sizes, (Data, edits, sizes) => {
        const framer = new Framer((frame) => expect(frame.fork().take().end).toBe(frame.end));
        throwsOnly([ProtocolError], () => feed(framer, mutate(encode({ Data }), edits), sizes));
      }),
    );
  });

  test("in values, their ranges and their cell paths", () => {
    fc.assert(
      fc.property(nuValue, fc.boolean(), edits, (value, textForms, edits) => {
        const bytes = mutate(encoded(value, textForms), edits);
        throwsOnly([DecodeError, ProtocolError, NuError], () => decodeValue(Cursor.over(bytes), ANY));
      }),
    );
  });

  test("in JSON, where exactly what JSON.parse rejects is rejected", () => {
    const jsonFragments = fc.string({
      unit: fc.constantFrom(...'[]{},: "', '"a"', "1", "-", ".5", "null", '"\\'),
      maxLength: 8,
    });
    fc.assert(
      fc.property(jsonFragments, (inner) => {
        const source = `{"Data":${inner}}`;
        const received = [];
        const reader = new JsonReader((message) => received.push(message));
        let whole = false;
        throwsOnly([ProtocolError], () => {
          reader.push(Buffer.from(source));
          whole = !reader.partialMessage && received.length === 1;
        });
        let valid = true;
        try {
          JSON.parse(source);
        } catch {
          valid = false;
        }
        expect(whole).toBe(valid);
      }),
    );
  });
});

test("the fast path for skipping a string or int stops where the library's encoding ends", () => {
  const offset = fc.oneof(fc.nat(300), fc.maxSafeInteger(), fc.double(), text, fc.constant(null));
  const span = fc.oneof(
    fc.record({ start: offset, end: offset }),
    fc.dictionary(fc.constantFrom("start", "end", "ends", "other"), offset),
  );
  const leaf = fc.oneof(
    fc.tuple(fc.constant("Int"), fc.maxSafeInteger()),
    fc.tuple(fc.constantFrom("String", "Strung"), text),
  );
  fc.assert(
    fc.property(leaf, span, ([kind, val], spanValue) => {
      const whole = encode({ [kind]: { val, span: spanValue } });
      const cursor = Cursor.over(Buffer.concat([whole, whole]));
      expect([trySkipStringOrInt(cursor), cursor.at]).toEqual(kind === "Strung" ? [false, 0] : [true, whole.length]);
      if (kind !== "Strung") expect(() => trySkipStringOrInt(Cursor.over(whole.subarray(0, -1)))).toThrow(DecodeError);
    }),
  );
});
