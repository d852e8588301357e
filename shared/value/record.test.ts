import { heapStats } from "bun:jsc";
import { expect, test } from "bun:test";
import { columnsOf, recordOf } from "./record.ts";

const rowWith = (number) =>
  recordOf([
    ["name", "a"],
    [String(number), 1],
  ]);

function liveSymbols() {
  Bun.gc(true);
  return heapStats().objectTypeCounts.symbol;
}

test("the symbols of discarded column orders are freed, and a live record keeps its order", () => {
  const kept = rowWith(0);
  const before = liveSymbols();
  for (let number = 1; number <= 20_000; number++) {
    const [symbol] = Object.getOwnPropertySymbols(rowWith(number));
    if (Symbol.keyFor(symbol) !== undefined) throw new Error("a registered symbol is never freed");
  }
  expect(liveSymbols() - before).toBeLessThan(2000);
  expect(columnsOf({ ...kept, last: 1 })).toEqual(["name", "0", "last"]);
});

test("two records with the same columns and cells are deeply equal", () => {
  expect(rowWith(2024)).toEqual(rowWith(2024));
});
