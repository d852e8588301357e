import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { fromPlain, toPlain } from "./plain.ts";
import { columnsOf, isRecord, recordOf } from "./record.ts";
import { Float } from "./value.ts";

const name = fc.oneof(fc.nat(30).map(String), fc.constantFrom("a", "b", "__proto__", "01", "-1", "4294967295", ""));
const names = fc.uniqueArray(name);
const rowOf = (columns) => recordOf(columns.map((column) => [column, 1]));

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constant(null), fc.string(), fc.integer(), fc.constant(2n ** 63n - 1n), fc.uint8Array()),
    fc.double().map((float) => (Number.isSafeInteger(float) ? new Float(float) : float)),
    fc.array(tie("value")),
    fc.uniqueArray(fc.tuple(name, tie("value")), { selector: ([column]) => column }).map(recordOf),
  ),
}));

/** Converts records to lists of entries, so that `toEqual` also compares the column order. */
function withColumnOrder(item) {
  if (Array.isArray(item)) return item.map(withColumnOrder);
  return isRecord(item) ? { cells: columnsOf(item).map((column) => [column, withColumnOrder(item[column])]) } : item;
}

test.each([
  { bigints: true },
  { bigints: "large", wholeFloat: (float) => (Number.isSafeInteger(float) ? new Float(float) : float) },
])("toPlain followed by fromPlain returns the original value, with bigints: $bigints", (mode) => {
  const options = { ...mode, bytes: true, nonFinite: true };
  fc.assert(
    fc.property(value, (item) =>
      expect(withColumnOrder(fromPlain(toPlain(item, options), options))).toEqual(withColumnOrder(item)),
    ),
  );
});

test("each mode of bigints says which numbers are ints", () => {
  const big = 2n ** 60n;
  expect(toPlain([2, new Float(2), big], { bigints: true })).toEqual([2n, 2, big]);
  expect(toPlain([2, new Float(2), big], { bigints: "large" })).toEqual([2, 2, big]);
  expect(toPlain([2, new Float(2), 2.5, 1e20], { wholeFloat: (float) => [float] })).toEqual([2, [2], 2.5, [1e20]]);
  expect(() => toPlain(big)).toThrow("beyond ±2^53");
  expect(fromPlain([2, 2n, big], { bigints: true })).toStrictEqual([new Float(2), 2, big]);
  expect(fromPlain([2, 2n, big, 2 ** 60], { bigints: "large" })).toStrictEqual([2, 2, big, 2 ** 60]);
  expect(() => fromPlain(2 ** 60)).toThrow("may have rounded");
});

test("toPlain returns objects that list their keys in column order", () => {
  fc.assert(
    fc.property(names, (columns) => {
      expect(JSON.stringify(toPlain(rowOf(columns)))).toBe(`{${columns.map((column) => `"${column}":1`)}}`);
    }),
  );
});

test("object spread and rest keep the column order", () => {
  fc.assert(
    fc.property(names, name, (columns, omitted) => {
      const row = rowOf(columns);
      expect(columnsOf({ ...row, last: 1 })).toEqual([...columns, "last"]);
      const { [omitted]: _, ...rest } = row;
      expect(columnsOf(rest)).toEqual(columns.filter((column) => column !== omitted));
    }),
  );
  expect(columnsOf({ ...rowOf(["a", "9", "8"]), ...rowOf(["b", "2", "1"]) })).toEqual(["a", "9", "8", "b", "2", "1"]);
});

class LocalDate extends Date {
  toISOString() {
    return super.toISOString().slice(0, 10);
  }
}

const cycle = {};
cycle.self = cycle;

test.each([
  [{ a: [() => 1] }, "a.0 without loss: it is a function"],
  [{ a: /x/ }, "an instance of RegExp"],
  [{ a: new Date(Number.NaN) }, "an invalid date"],
  [{ a: 2n ** 63n }, "does not fit in 64 bits"],
  [{ a: new Map().set(1, 1).set("1", 2) }, 'two keys named "1"'],
  [{ a: new Map().set([1], 1) }, "not a primitive"],
  [cycle, "circular"],
])("fromPlain rejects unconvertible value %#", (plain, message) => expect(() => fromPlain(plain)).toThrow(message));

test("a datetime is converted only if no precision or offset is lost", () => {
  const at = (text) => Temporal.ZonedDateTime.from(text);
  expect(toPlain(at("2030-01-01T00:00:00.5Z[UTC]"), { dates: true })).toEqual(new Date("2030-01-01T00:00:00.5Z"));
  expect(() => toPlain(at("2030-01-01T00:00:00.0005Z[UTC]"), { dates: true })).toThrow("finer than milliseconds");
  expect(() => toPlain(at("2030-01-01T00:00[+02:00]"), { dates: true })).toThrow("offset");
  expect(fromPlain([new LocalDate(0), new Date(0)]).map(String)).toEqual([
    "1970-01-01",
    "1970-01-01T00:00:00+00:00[UTC]",
  ]);
  expect(fromPlain({ a: /x/ }, { replace: String })).toEqual({ a: "/x/" });
});

test("fromPlain replaces a library's classes at any depth, and names a cell that is left", () => {
  class Row {}
  const rowWith = (cells) => Object.assign(new Row(), cells);
  const replace = (cell) => (cell instanceof Row ? { ...cell } : undefined);
  expect(fromPlain(rowWith({ a: [rowWith({ b: 1 })] }), { replace })).toEqual({ a: [{ b: 1 }] });
  expect(() => fromPlain([rowWith({ a: /x/ })], { replace })).toThrow("the cell 0.a");
  expect(() => fromPlain(new Row(), { replace: (cell) => cell })).toThrow("an instance of Row");
});
