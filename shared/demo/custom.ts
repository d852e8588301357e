/** Custom values: one that carries its data, and a handle. */
import { appendFileSync } from "node:fs";
import { type Command, command, customType, mapCommand, NuError } from "nu-evergreen";

class Money {
  readonly cents: bigint;
  readonly currency: string;

  constructor(cents: bigint, currency: string) {
    this.cents = cents;
    this.currency = currency;
  }
}

const money = customType({
  name: "money",
  class: Money,
  data: {
    type: "record<cents: bigint, currency: string>",
    pack: ({ cents, currency }) => ({ cents, currency }),
    unpack: ({ cents, currency }) => new Money(cents, currency),
  },
  show: ({ cents, currency }) => ({ cents, currency }),
  compare: (left, right) => (left.currency === right.currency ? Number(left.cents - right.cents) : Number.NaN),
  operators: {
    "+"(left, right) {
      if (!(right instanceof Money)) return undefined;
      if (right.currency !== left.currency) throw new NuError("The currencies differ");
      return new Money(left.cents + right.cents, left.currency);
    },
    "-": (left) => new Money(-left.cents, left.currency),
    "//": () => "floor",
    "++": () => "joined",
    "=~": (left, right) => left.currency === right,
  },
  save: ({ cents, currency }, path) => Bun.write(path, `${cents} ${currency}`),
});

class Counter {
  readonly name: string;
  count = 0;

  constructor(name: string) {
    this.name = name;
  }
}

const dropped: string[] = [];

const counter = customType({
  name: "counter",
  class: Counter,
  show: ({ name }) => `counter ${name}`,
  cell: (value, key) => (key === "count" ? value.count : key === 0 ? value : undefined),
  async drop({ name }) {
    await Bun.sleep(1);
    dropped.push(name);
    if (process.env.DEMO_DROPS) appendFileSync(process.env.DEMO_DROPS, `${name}\n`);
  },
});

const makeMoney = mapCommand({
  name: "demo money",
  description: "Convert cents to money",
  types: [money],
  params: { "--currency (-c): string = EUR": "The currency" },
  takes: ["bigint"],
  returns: "money",
  map: (cents, { currency }) => new Money(cents, currency),
  examples: [{ description: "One euro", example: "100 | demo money", result: new Money(100n, "EUR") }],
});

const total = command({
  name: "demo total",
  description: "Add up prices",
  types: [money],
  params: { "start: money": "The initial amount" },
  run: {
    async "table<price: money> -> record<sum: money>"(rows, { start }) {
      let { cents } = start;
      for await (const { price } of rows) cents += price.cents;
      return { sum: new Money(cents, start.currency) };
    },
  },
});

const openCounter = command({
  name: "demo counter",
  description: "Open counters",
  types: [counter],
  params: { "name?: string": "Its name" },
  run: {
    "nothing -> counter": (_, { name = "" }) => new Counter(name),
    *"int -> list<counter>"(count) {
      for (let index = 0; index < count; index++) yield new Counter(String(index));
    },
    async *"string -> list<counter>"(name, _, { signal }) {
      yield new Counter(name);
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
      yield new Counter("late");
    },
    // Encoding this result fails after its handle has been written.
    "bool -> any": (_, { name = "" }) => [new Counter(name), () => 1] as never,
  },
});

const bump = mapCommand({
  name: "demo bump",
  description: "Increment a counter",
  types: [counter],
  takes: ["counter"],
  returns: "counter",
  map: (value) => Object.assign(value, { count: value.count + 1 }),
});

const drops = command({
  name: "demo drops",
  description: "List the counters that were dropped since the last call",
  run: { "any -> list<string>": () => Bun.sleep(100).then(() => dropped.splice(0)) },
});

export const custom: readonly Command[] = [makeMoney, total, openCounter, bump, drops];
