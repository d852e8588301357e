/** Streams that wait between items, or contain errors. */
import { EventEmitter, on } from "node:events";
import { type Command, command, NuError, type Opaque } from "nu-evergreen";

const endings = new EventEmitter();
const ended: string[] = [];

function recordEnding(name: string): void {
  ended.push(name);
  endings.emit("ended");
  if (process.env.DEMO_ENDINGS) console.error(`ended ${name}`);
}

const quiet = command({
  name: "demo quiet",
  description: "Yield some items, and then wait for ever",
  params: { "count: int = 0": "The number of items", "--ignore-signal": "Keep waiting when cancelled" },
  run: {
    async *"nothing -> list<int>"(_, { count, ignoreSignal }, { signal }) {
      try {
        for (let item = 0; item < count; item++) yield item;
        yield* on(new EventEmitter(), "never", ignoreSignal ? {} : { signal }) as AsyncIterable<never>;
      } finally {
        await Bun.sleep(1);
        recordEnding(ignoreSignal ? "ignored" : "quiet");
      }
    },
  },
});

const stuck = command({
  name: "demo stuck",
  description: "Pass items through, and then wait for ever, even when cancelled",
  run: {
    async *"list -> list"(items) {
      try {
        yield* items;
      } finally {
        // The wait is in `finally`, since a cancellation may close the generator at a `yield` and skip what follows.
        await new Promise(() => undefined);
      }
    },
  },
});

const listEnded = command({
  name: "demo ended",
  description: "Wait until a quiet stream has ended, and list those that have",
  params: { "--now": "Do not wait" },
  run: {
    async "nothing -> list<string>"(_, { now }) {
      if (!now && ended.length === 0) await new Promise((resolve) => endings.once("ended", resolve));
      return ended.splice(0);
    },
  },
});

const prepare = command({
  name: "demo prepare",
  description: "Evaluate a closure, set a variable and the content type, and then yield an item",
  params: { "body: closure()": "Runs first", "--late": "Yield an item first", "--fail": "Fail instead" },
  run: {
    async *"nothing -> list<int>"(_, { body, late, fail }, context) {
      if (late) yield 0;
      await context.engine.evaluate(body);
      if (fail) throw new NuError("Not prepared");
      await context.engine.setEnv("DEMO_PREPARED", true);
      context.contentType = "application/x-demo";
      yield 1;
    },
  },
});

const even = command({
  name: "demo even",
  description: "Pass even numbers through, and yield an error for each odd one",
  params: { "--max-odd: int = 9": "The number of odd items to allow" },
  run: {
    async *"list<int> -> list<int>"(ints, { maxOdd }) {
      let odd = 0;
      for await (const int of ints) {
        if (int % 2 === 0) yield int;
        else if (++odd <= maxOdd) yield new NuError(`${int} is odd`);
        else throw new NuError("Too many are odd", { at: "max-odd" });
      }
    },
  },
});

let kept: Opaque | undefined;

const keep = command({
  name: "demo keep",
  description: "Keep a closure, or evaluate the one that was kept",
  params: { "body?: closure": "The closure" },
  run: {
    "any -> any"(input, { body }, { engine }) {
      kept = body ?? kept;
      return body || !kept ? null : engine.evaluate(kept, { args: [input] });
    },
  },
});

export const live: readonly Command[] = [quiet, stuck, listEnded, prepare, even, keep];
