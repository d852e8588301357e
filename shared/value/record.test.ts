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

test("the symbols of discarded column orders are freed, and a live record keeps its order", async () => {
  const kept = rowWith(0);
  const before = liveSymbols();
  for (let number = 1; number <= 20_000; number++) {
    const [symbol] = Object.getOwnPropertySymbols(rowWith(number));
    if (Symbol.keyFor(symbol) !== undefined) throw new Error("a registered symbol is never freed");
  }
  // A `FinalizationRegistry` runs its callbacks in later iterations of the event loop.
  for (let attempt = 0; attempt < 100 && liveSymbols() - before >= 2000; attempt++) await Bun.sleep(1);
  expect(liveSymbols() - before).toBeLessThan(2000);
  expect(columnsOf({ ...kept, last: 1 })).toEqual(["name", "0", "last"]);
});

test("two records with the same columns and cells are deeply equal", () => {
  expect(rowWith(2024)).toEqual(rowWith(2024));
});

test("records with the same columns are deeply equal, however many other orders were created between them", () => {
  const create = (name) =>
    recordOf([
      [name, 1],
      ["2", 2],
    ]);
  const first = create("a");
  for (let index = 0; index < 1000; index++) create(`other ${index}`);
  Bun.gc(true);
  expect(create("a")).toEqual(first);
});
