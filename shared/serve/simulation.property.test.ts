/** The whole connection, from the inlet to the handlers and out of the outlet, against a simulated Nushell. */
import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { setCheckpointHandler } from "../guard/checkpoint.ts";
import { checkpoint, command, customType, mapCommand, NuError, textCommand } from "../index.ts";
import { hello, INTERRUPT, SPAN, textInput, value } from "../testing/support/messages.ts";
import { SimulatedEngine } from "../testing/support/simulated-engine.ts";
import { SimulatedWorld } from "../testing/support/simulated-world.ts";
import { attach } from "./attach.ts";
import { serviceFor } from "./service.ts";

const ALWAYS_CHECKS = 1 << 16;

let world = new SimulatedWorld(0);
let alive = 0;
let generators = 0;

class Ticket {
  constructor(number) {
    this.number = number;
    alive++;
  }
}

const types = [customType({ name: "simulated", class: Ticket, show: (it) => it.number, drop: () => void alive-- })];
const nap = (milliseconds) => new Promise((resolve) => world.clock.after(milliseconds, resolve));
const simple = (name, run, params = {}) => command({ name, description: name, types, params, run });

const service = serviceFor("0", [
  textCommand({ name: "size", description: "Size", returns: "int", map: (text) => text.length }),
  mapCommand({
    name: "renew",
    description: "Renew",
    types,
    takes: ["simulated"],
    returns: "simulated",
    map: ({ number }) => new Ticket(number),
  }),
  simple("tickets", {
    *"int -> list<simulated>"(count) {
      generators++;
      try {
        for (let number = 0; number < count; number++) yield new Ticket(number);
      } finally {
        generators--;
      }
    },
  }),
  simple("count", { "list -> int": async (items) => (await Array.fromAsync(items)).length }),
  simple(
    "each",
    {
      async *"list -> list"(items, { body }, { engine }) {
        for await (const [, result] of engine.evaluateEach(body, items)) yield result;
      },
    },
    { "body: closure": "Body" },
  ),
  simple("nap", { "any -> any": (input) => nap(world.randomInt(400)).then(() => input) }),
  simple("fail", { "nothing -> int": () => Promise.reject(new NuError("failed")) }),
  simple("spin", {
    "nothing -> int"() {
      while (!world.hangReason) {
        world.work(5);
        checkpoint(ALWAYS_CHECKS);
      }
    },
  }),
  simple("alive", { "nothing -> int": () => nap(1000).then(() => alive + generators) }),
]);

const int = (number) => ({ Value: [value("Int", number), null] });
const CLOSURE = value("Closure", { block_id: 1, captures: [] });
const isInterrupted = (error) => error?.code === "nu_evergreen::interrupted";

/** What users do. Each checks its result, which may be cut short by Ctrl-C and else must be whole. */
function usersOf(engine, tally) {
  const count = () => world.pick([0, 1, 7, 40, 130]);
  const wrong = (what, got) => engine.violations.push(`${what} gave ${JSON.stringify(got)}`);

  function texts(total) {
    let sent = 0;
    return {
      *next() {
        yield;
        return sent++ < total ? value("String", "four") : undefined;
      },
      *drop() {},
    };
  }

  function* expectValue(what, [reply], wanted) {
    const got = reply.PipelineData?.Value[0];
    if (!isInterrupted(reply.Error) && JSON.stringify(got) !== JSON.stringify(wanted)) wrong(what, reply);
    tally.values += got ? 1 : 0;
    yield;
  }

  /** Reads all or a part, and may wait for another call between two items, with its Acks still in the buffer. */
  function* expectItems(what, [reply, items], total, kind) {
    if (!items) return isInterrupted(reply.Error) || wrong(what, reply);
    const wanted = world.pick([total + 1, total + 1, world.randomInt(total + 1)]);
    for (let taken = 0; taken < wanted; taken++) {
      const item = yield* items.next();
      if (isInterrupted(item?.Error?.error)) break;
      if (item ? !item[kind] : taken !== total) wrong(`${what}, item ${taken} of ${total},`, item);
      if (!item) break;
      tally.items++;
      if (world.randomInt(20) === 0) yield () => tally.naps === 0;
      yield* engine.dispose(item);
    }
    yield* items.drop();
  }

  function* interrupt() {
    for (let wait = world.randomInt(200); wait > 0; wait--) yield;
    yield* engine.write(INTERRUPT);
    if (world.randomInt(2) === 0) yield* engine.write({ Signal: "Reset" });
    tally.interrupts++;
  }

  return {
    *single() {
      yield* expectValue("single", yield* engine.call("size", textInput("four")), value("Int", 4));
    },
    *list() {
      const list = (item) => ({ List: { vals: Array(20).fill(item), span: SPAN } });
      const input = { Value: [list(value("String", "a".repeat(2000))), null] };
      yield* expectValue("list", yield* engine.call("size", input), list(value("Int", 2000)));
    },
    *stream(total = count()) {
      yield* expectItems("stream", yield* engine.call("size", texts(total)), total, "Int");
    },
    *collect(total = count()) {
      yield* expectValue("collect", yield* engine.call("count", texts(total)), value("Int", total));
    },
    *closure(total = count()) {
      yield* expectItems("closure", yield* engine.call("each", texts(total), CLOSURE), total, "String");
    },
    *handles(total = count()) {
      const first = yield* engine.call("tickets", int(total));
      const renews = first[1] && world.randomInt(4) > 0;
      yield* expectItems("handles", renews ? yield* engine.call("renew", first[1]) : first, total, "Custom");
    },
    *nap() {
      tally.naps++;
      yield* expectValue("nap", yield* engine.call("nap", int(1)), value("Int", 1));
      tally.naps--;
    },
    *fail() {
      const [reply] = yield* engine.call("fail", world.pick(["Empty", texts(count())]));
      if (!reply.Error) wrong("fail", reply);
    },
    *spin() {
      let reply = null;
      engine.spawn(
        (function* () {
          while (!reply) yield* interrupt();
        })(),
      );
      [reply] = yield* engine.call("spin", "Empty");
      if (!isInterrupted(reply.Error)) wrong("spin", reply);
    },
    interrupt,
  };
}

async function simulate(seed, writing, jobs, tally = { values: 0, items: 0, interrupts: 0 }) {
  world = new SimulatedWorld(seed);
  alive = generators = tally.naps = 0;
  checkpoint(ALWAYS_CHECKS);
  const engine = new SimulatedEngine(world);
  const users = usersOf(engine, tally);
  const outcome = { ends: [], alive: undefined, open: undefined };
  const connection = attach({
    service,
    encoding: "msgpack",
    source: world.source,
    sink: world.sink(writing),
    clock: world.clock,
    sleepsWhenIdle: world.randomInt(2) === 0,
    isOrphan: () => false,
    warn: (message) => engine.violations.push(message),
    onEnd: (fault) => outcome.ends.push(fault ?? "well"),
  });
  const isQuiet = () => engine.busyThreads === 0 && engine.calls.size === 0 && engine.sending.size === 0;
  function* inTurn(names) {
    for (const name of names) yield* users[name]();
  }
  function* shell() {
    yield* engine.write(hello());
    for (const names of jobs) engine.spawn(inTurn(names));
    yield isQuiet;
    outcome.alive = (yield* engine.call("alive", "Empty"))[0].PipelineData?.Value[0].Int.val;
    yield isQuiet;
    yield* engine.write("Goodbye");
  }
  world.spawn(shell());
  try {
    await world.run(() => outcome.ends.length > 0);
    return { ...outcome, open: connection.session?.openCount, stuck: world.hangReason, faults: engine.violations };
  } finally {
    setCheckpointHandler(() => false);
  }
}

const SOUND = { ends: ["well"], alive: 0, open: 0, stuck: undefined, faults: [] };

test("whatever happens in whatever order, it finishes, answers each call once and leaks nothing", async () => {
  const jobs = fc.array(fc.array(fc.constantFrom(...Object.keys(usersOf())), { maxLength: 4 }), { maxLength: 4 });
  const tally = { values: 0, items: 0, interrupts: 0 };
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom("at once", "in the background"), jobs, async (seed, writing, jobs) => {
      expect(await simulate(seed, writing, jobs, tally)).toEqual(SOUND);
    }),
  );
  // So that it does not pass by doing nothing.
  expect(Math.min(tally.values, tally.items, tally.interrupts)).toBeGreaterThan(50);
});

test("with a write that waits on the plugin's thread, the same runs find the deadlock", async () => {
  const verdicts = async (writing) => {
    const all = new Set();
    for (let seed = 0; seed < 30; seed++) all.add((await simulate(seed, writing, [["handles"]])).stuck);
    return [...all];
  };
  expect(await verdicts("at once")).toEqual([undefined]);
  expect(await verdicts("blocking")).toContain("the plugin writes, and the engine waits");
});
