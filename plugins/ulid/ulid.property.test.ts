import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import * as reference from "ulid";
import { createSecureRandom, MAX_SEQUENCES, UlidGenerator } from "./generator.ts";
import {
  asVersion7,
  fromBytes,
  fromPaddedText,
  fromText,
  fromUuid,
  MAX_RANDOM,
  MAX_TIME,
  toBytes,
  toText,
  toUuid,
} from "./ulid.ts";

// The shift produces numbers of every bit length, so that leading zeros are common.
const random = fc
  .tuple(fc.bigInt({ min: 0n, max: MAX_RANDOM }), fc.bigInt({ min: 0n, max: 80n }))
  .map(([bits, shift]) => bits >> shift);
const id = fc.record({ time: fc.integer({ min: 0, max: MAX_TIME }), random }, { noNullPrototype: true });

describe("ULID formats", () => {
  test("text, UUID and bytes all round-trip", () => {
    fc.assert(
      fc.property(id, (id) => {
        expect(fromText(toText(id), false)).toEqual(id);
        expect(fromPaddedText(`\ufeff ${toText(id).toLowerCase()}\r\n`, false)).toEqual(id);
        expect(fromUuid(toUuid(id))).toEqual(id);
        expect(fromBytes(toBytes(id))).toEqual(id);
      }),
    );
  });

  test("text sorts by time, then by the random part", () => {
    fc.assert(
      fc.property(id, id, fc.boolean(), (a, other, sameTime) => {
        const b = sameTime ? { ...other, time: a.time } : other;
        expect(toText(a) < toText(b)).toBe(a.time < b.time || (a.time === b.time && a.random < b.random));
      }),
    );
  });

  test("encoding and decoding agree with the `ulid` package", () => {
    fc.assert(
      fc.property(id, fc.array(fc.nat(31), { minLength: 16 }), (id, digits) => {
        expect(reference.decodeTime(toText(id))).toBe(id.time);
        expect(reference.ulidToUUID(toText(id)).toLowerCase()).toBe(toUuid(id));
        const theirs = reference.ulid(id.time || 1, () => digits.pop() / 32);
        expect(fromText(theirs, false)).toEqual({ ...fromUuid(reference.ulidToUUID(theirs)), time: id.time || 1 });
      }),
    );
  });

  test("conversion to a UUIDv7 changes only the six version and variant bits", () => {
    fc.assert(
      fc.property(id, (id) => {
        expect(toUuid(asVersion7(id))).toMatch(/^.{14}7.{4}[89ab]/);
        expect((asVersion7(id).random ^ id.random) & ~0xf000c000000000000000n).toBe(0n);
      }),
    );
  });

  test("a first digit above 7 is rejected as an overflow", () => {
    for (const digit of "89ABCDEFGHJKMNPQRSTVWXYZz")
      expect(fromText(digit + "0".repeat(25), true).reason).toContain("overflows");
  });

  test("no UTF-16 code unit outside the alphabet is accepted", () => {
    const units = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
    const accepted = (lenient) => units.filter((unit) => !fromText("0".repeat(25) + unit, lenient).reason).join("");
    expect(accepted(false)).toBe("0123456789ABCDEFGHJKMNPQRSTVWXYZabcdefghjkmnpqrstvwxyz");
    expect(accepted(true)).toBe("0123456789ABCDEFGHIJKLMNOPQRSTVWXYZabcdefghijklmnopqrstvwxyz");
  });
});

describe("monotonic ULIDs", () => {
  const createFixedGenerator = (now, bits) => new UlidGenerator({ now: () => now, random: () => bits });

  test("incrementing carries across every digit, as in the `ulid` package", () => {
    for (let bits = 1n; bits < 80n; bits++) {
      const generator = createFixedGenerator(5, (1n << bits) - 1n);
      const first = toText(generator.nextMonotonic({}));
      expect(toText(generator.nextMonotonic({}))).toBe(first.slice(0, 10) + reference.incrementBase32(first.slice(10)));
    }
  });

  test("the sequence increases despite clock changes and interleaved user timestamps", () => {
    const step = fc.record({
      clock: fc.nat(6),
      given: fc.option(fc.nat(9), { nil: undefined }),
      bits: fc.bigInt({ min: 0n, max: 99n }),
    });
    fc.assert(
      fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
        let current = steps[0];
        const generator = new UlidGenerator({ now: () => current.clock, random: () => current.bits });
        const last = new Map();
        let clock = 0;
        for (current of steps) {
          const generated = generator.nextMonotonic({ time: current.given });
          if (current.given === undefined) clock = Math.max(clock, current.clock);
          expect(generated).toEqual({
            time: current.given ?? clock,
            random: last.has(generated.time) ? last.get(generated.time) + 1n : current.bits,
          });
          last.set(generated.time, generated.random);
        }
      }),
    );
  });

  test("an exhausted random part fails instead of wrapping, until the clock advances", () => {
    let now = 5;
    const generator = new UlidGenerator({ now: () => now, random: () => MAX_RANDOM });
    expect([1, 2, 3].map(() => generator.nextMonotonic({})?.random)).toEqual([MAX_RANDOM, undefined, undefined]);
    now = 6;
    expect(generator.nextMonotonic({}).time).toBe(6);
  });

  test("the least recently used timestamp is evicted, but never the current time", () => {
    const generator = createFixedGenerator(0, 7n);
    generator.nextMonotonic({});
    for (let time = 1; time <= MAX_SEQUENCES + 1; time++) generator.nextMonotonic({ time });
    expect([{}, { time: 2 }, { time: 1 }].map((parts) => generator.nextMonotonic(parts).random)).toEqual([8n, 8n, 7n]);
  });
});

test("a timestamp of zero is not replaced by the current time", () => {
  expect(new UlidGenerator({ now: () => 9, random: () => 1n }).next({ time: 0, random: 0n })).toEqual({
    time: 0,
    random: 0n,
  });
});

test("the secure random source uses exactly 80 bits, and does not repeat across refills", () => {
  const draws = Array.from({ length: 2000 }, createSecureRandom());
  expect(new Set(draws).size).toBe(2000);
  expect([draws.reduce((a, b) => a | b), draws.reduce((a, b) => a & b)]).toEqual([MAX_RANDOM, 0n]);
});
