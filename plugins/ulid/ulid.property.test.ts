import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import * as other from "ulid";
import { Generator, REMEMBERED, secureRandom } from "./generator.ts";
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

// Every size of number, so that leading zeros are common.
const random = fc
  .tuple(fc.bigInt({ min: 0n, max: MAX_RANDOM }), fc.bigInt({ min: 0n, max: 80n }))
  .map(([bits, shift]) => bits >> shift);
const id = fc.record({ time: fc.integer({ min: 0, max: MAX_TIME }), random }, { noNullPrototype: true });

describe("forms", () => {
  test("each gives the id back", () => {
    fc.assert(
      fc.property(id, (id) => {
        expect(fromText(toText(id), false)).toEqual(id);
        expect(fromPaddedText(`\ufeff ${toText(id).toLowerCase()}\r\n`, false)).toEqual(id);
        expect(fromUuid(toUuid(id))).toEqual(id);
        expect(fromBytes(toBytes(id))).toEqual(id);
      }),
    );
  });

  test("text order is time order, and then the random part's", () => {
    fc.assert(
      fc.property(id, id, fc.boolean(), (a, other, sameTime) => {
        const b = sameTime ? { ...other, time: a.time } : other;
        expect(toText(a) < toText(b)).toBe(a.time < b.time || (a.time === b.time && a.random < b.random));
      }),
    );
  });

  test("another library reads what we write, and we read what it writes", () => {
    fc.assert(
      fc.property(id, fc.array(fc.nat(31), { minLength: 16 }), (id, digits) => {
        expect(other.decodeTime(toText(id))).toBe(id.time);
        expect(other.ulidToUUID(toText(id)).toLowerCase()).toBe(toUuid(id));
        const theirs = other.ulid(id.time || 1, () => digits.pop() / 32);
        expect(fromText(theirs, false)).toEqual({ ...fromUuid(other.ulidToUUID(theirs)), time: id.time || 1 });
      }),
    );
  });

  test("a UUIDv7 differs in six bits at most", () => {
    fc.assert(
      fc.property(id, (id) => {
        expect(toUuid(asVersion7(id))).toMatch(/^.{14}7.{4}[89ab]/);
        expect((asVersion7(id).random ^ id.random) & ~0xf000c000000000000000n).toBe(0n);
      }),
    );
  });

  test("no first digit above 7 wraps round", () => {
    for (const digit of "89ABCDEFGHJKMNPQRSTVWXYZz")
      expect(fromText(digit + "0".repeat(25), true).flaw).toContain("overflows");
  });

  test("of all UTF-16 units, only the alphabet is read", () => {
    const units = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
    const taken = (lenient) => units.filter((unit) => !fromText("0".repeat(25) + unit, lenient).flaw).join("");
    expect(taken(false)).toBe("0123456789ABCDEFGHJKMNPQRSTVWXYZabcdefghjkmnpqrstvwxyz");
    expect(taken(true)).toBe("0123456789ABCDEFGHIJKLMNOPQRSTVWXYZabcdefghijklmnopqrstvwxyz");
  });
});

describe("monotonic ids", () => {
  const fixed = (now, bits) => new Generator({ now: () => now, random: () => bits });

  test("carry across every digit, as the other library's do", () => {
    for (let bits = 1n; bits < 80n; bits++) {
      const generator = fixed(5, (1n << bits) - 1n);
      const first = toText(generator.nextMonotonic({}));
      expect(toText(generator.nextMonotonic({}))).toBe(first.slice(0, 10) + other.incrementBase32(first.slice(10)));
    }
  });

  test("rise whatever the clock does, and whatever timestamps the user gives in between", () => {
    const step = fc.record({
      clock: fc.nat(6),
      given: fc.option(fc.nat(9), { nil: undefined }),
      bits: fc.bigInt({ min: 0n, max: 99n }),
    });
    fc.assert(
      fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
        let current = steps[0];
        const generator = new Generator({ now: () => current.clock, random: () => current.bits });
        const last = new Map();
        let clock = 0;
        for (current of steps) {
          const made = generator.nextMonotonic({ time: current.given });
          if (current.given === undefined) clock = Math.max(clock, current.clock);
          expect(made).toEqual({
            time: current.given ?? clock,
            random: last.has(made.time) ? last.get(made.time) + 1n : current.bits,
          });
          last.set(made.time, made.random);
        }
      }),
    );
  });

  test("are exhausted rather than wrapped, until the clock moves on", () => {
    let now = 5;
    const generator = new Generator({ now: () => now, random: () => MAX_RANDOM });
    expect([1, 2, 3].map(() => generator.nextMonotonic({})?.random)).toEqual([MAX_RANDOM, undefined, undefined]);
    now = 6;
    expect(generator.nextMonotonic({}).time).toBe(6);
  });

  test("forget old timestamps, but never the clock's", () => {
    const generator = fixed(0, 7n);
    generator.nextMonotonic({});
    for (let time = 1; time <= REMEMBERED + 1; time++) generator.nextMonotonic({ time });
    expect([{}, { time: 2 }, { time: 1 }].map((wishes) => generator.nextMonotonic(wishes).random)).toEqual([
      8n,
      8n,
      7n,
    ]);
  });
});

test("time zero is not now", () => {
  expect(new Generator({ now: () => 9, random: () => 1n }).next({ time: 0, random: 0n })).toEqual({
    time: 0,
    random: 0n,
  });
});

test("the secure source fills just 80 bits, and does not repeat across its refills", () => {
  const draws = Array.from({ length: 2000 }, secureRandom());
  expect(new Set(draws).size).toBe(2000);
  expect([draws.reduce((a, b) => a | b), draws.reduce((a, b) => a & b)]).toEqual([MAX_RANDOM, 0n]);
});
