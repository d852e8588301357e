/**
 * Runs the whole connection, from `PipeReader` through the handlers to `BufferedWriter`, against a simulated Nushell.
 */
import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { setCheckpointHandler } from "../guard/checkpoint.ts";
import { checkpoint, command, customType, mapCommand, NuError, textCommand } from "../index.ts";
import { hello, INTERRUPT, SPAN, textInput, value } from "../testing/support/messages.ts";
import { SimulatedEngine } from "../testing/support/simulated-engine.ts";
import { SimulatedWorld } from "../testing/support/simulated-world.ts";
import { attach } from "./attach.ts";
import { createService } from "./service.ts";

/** An amount of work that makes `checkpoint` poll immediately. */
const FORCE_CHECK = 1 << 16;

let world = new SimulatedWorld(0);
let alive = 0;
let generators = 0;

class Resource {
  constructor(number) {
    this.number = number;
    alive++;
  }
}

const types = [customType({ name: "simulated", class: Resource, show: (it) => it.number, drop: () => void alive-- })];
const sleep = (milliseconds) => new Promise((resolve) => world.clock.after(milliseconds, resolve));
const simpleCommand = (name, run, params = {}) => command({ name, description: name, types, params, run });

const service = createService("0", [
  textCommand({ name: "size", description: "Size", returns: "int", map: (text) => text.length }),
  mapCommand({
    name: "renew",
    description: "Renew",
    types,
    takes: ["simulated"],
    returns: "simulated",
    map: ({ number }) => new Resource(number),
  }),
  simpleCommand("resources", {
    *"int -> list<simulated>"(count) {
      generators++;
      try {
        for (let number = 0; number < count; number++) yield new Resource(number);
      } finally {
        generators--;
      }
    },
  }),
  simpleCommand("count", { "list -> int": async (items) => (await Array.fromAsync(items)).length }),
  simpleCommand(
    "each",
    {
      async *"list -> list"(items, { body }, { engine }) {
        for await (const [, result] of engine.evaluateEach(body, items)) yield result;
      },
    },
    { "body: closure": "Body" },
  ),
  simpleCommand("sleep", { "any -> any": (input) => sleep(world.randomInt(400)).then(() => input) }),
  simpleCommand("fail", { "nothing -> int": () => Promise.reject(new NuError("failed")) }),
  simpleCommand("spin", {
    "nothing -> int"() {
      while (!world.hangReason) {
        world.work(5);
        checkpoint(FORCE_CHECK);
      }
    },
  }),
  simpleCommand("alive", { "nothing -> int": () => sleep(1000).then(() => alive + generators) }),
]);

const int = (number) => ({ Value: [value("Int", number), null] });
const CLOSURE = value("Closure", { block_id: 1, captures: [] });
const isInterrupted = (error) => error?.code === "nu_evergreen::interrupted";

/** Things that users do. Each checks its result, which must be complete unless Ctrl-C interrupted it. */
function createScenarios(engine, tally) {
  const count = () => world.pick([0, 1, 7, 40, 130]);
  const reportWrongResult = (what, actual) => engine.violations.push(`${what} gave ${JSON.stringify(actual)}`);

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

  function* expectValue(what, [reply], expected) {
    const actual = reply.PipelineData?.Value[0];
    if (!isInterrupted(reply.Error) && JSON.stringify(actual) !== JSON.stringify(expected))
      reportWrongResult(what, reply);
    tally.values += actual ? 1 : 0;
    yield;
  }

  /** Reads all or some items. It may wait for another call between two items, with its Acks still unflushed. */
  function* expectItems(what, [reply, items], total, kind) {
    if (!items) return isInterrupted(reply.Error) || reportWrongResult(what, reply);
    const expected = world.pick([total + 1, total + 1, world.randomInt(total + 1)]);
    for (let taken = 0; taken < expected; taken++) {
      const item = yield* items.next();
      if (isInterrupted(item?.Error?.error)) break;
      if (item ? !item[kind] : taken !== total) reportWrongResult(`${what}, item ${taken} of ${total},`, item);
      if (!item) break;
      tally.items++;
      if (world.randomInt(20) === 0) yield () => tally.sleeps === 0;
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
      const first = yield* engine.call("resources", int(total));
      const renews = first[1] && world.randomInt(4) > 0;
      yield* expectItems("handles", renews ? yield* engine.call("renew", first[1]) : first, total, "Custom");
    },
    *sleep() {
      tally.sleeps++;
      yield* expectValue("sleep", yield* engine.call("sleep", int(1)), value("Int", 1));
      tally.sleeps--;
    },
    *fail() {
      const [reply] = yield* engine.call("fail", world.pick(["Empty", texts(count())]));
      if (!reply.Error) reportWrongResult("fail", reply);
    },
    *spin() {
      let reply = null;
      engine.spawn(
        (function* () {
          while (!reply) yield* interrupt();
        })(),
      );
      [reply] = yield* engine.call("spin", "Empty");
      if (!isInterrupted(reply.Error)) reportWrongResult("spin", reply);
    },
    interrupt,
  };
}

async function simulate(seed, writeMode, jobs, tally = { values: 0, items: 0, interrupts: 0 }) {
  world = new SimulatedWorld(seed);
  alive = generators = tally.sleeps = 0;
  checkpoint(FORCE_CHECK);
  const engine = new SimulatedEngine(world);
  const scenarios = createScenarios(engine, tally);
  const outcome = { ends: [], alive: undefined, open: undefined };
  const connection = attach({
    service,
    encoding: "msgpack",
    source: world.source,
    sink: world.sink(writeMode),
    clock: world.clock,
    sleepsWhenIdle: world.randomInt(2) === 0,
    isOrphan: () => false,
    warn: (message) => engine.violations.push(message),
    onEnd: (failure) => outcome.ends.push(failure ?? "clean"),
  });
  const isIdle = () => engine.busyThreads === 0 && engine.calls.size === 0 && engine.sending.size === 0;
  function* runInSequence(names) {
    for (const name of names) yield* scenarios[name]();
  }
  function* shell() {
    yield* engine.write(hello());
    for (const names of jobs) engine.spawn(runInSequence(names));
    yield isIdle;
    outcome.alive = (yield* engine.call("alive", "Empty"))[0].PipelineData?.Value[0].Int.val;
    yield isIdle;
    yield* engine.write("Goodbye");
  }
  world.spawn(shell());
  try {
    await world.run(() => outcome.ends.length > 0);
    return {
      ...outcome,
      open: connection.session?.openCount,
      hangReason: world.hangReason,
      violations: engine.violations,
    };
  } finally {
    setCheckpointHandler(() => false);
  }
}

const CLEAN_OUTCOME = { ends: ["clean"], alive: 0, open: 0, hangReason: undefined, violations: [] };

test("in any order of events, the connection finishes, replies to each call once and leaks nothing", async () => {
  const jobs = fc.array(fc.array(fc.constantFrom(...Object.keys(createScenarios())), { maxLength: 4 }), {
    maxLength: 4,
  });
  const tally = { values: 0, items: 0, interrupts: 0 };
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom("non-blocking", "threaded"), jobs, async (seed, writeMode, jobs) => {
      expect(await simulate(seed, writeMode, jobs, tally)).toEqual(CLEAN_OUTCOME);
    }),
  );
  // Guard against a simulation that passes by doing nothing.
  expect(Math.min(tally.values, tally.items, tally.interrupts)).toBeGreaterThan(50);
});

test("the simulation finds a deadlock if the plugin's writes block", async () => {
  const hangReasons = async (writeMode) => {
    const all = new Set();
    for (let seed = 0; seed < 30; seed++) all.add((await simulate(seed, writeMode, [["handles"]])).hangReason);
    return [...all];
  };
  expect(await hangReasons("non-blocking")).toEqual([undefined]);
  expect(await hangReasons("blocking")).toContain("the plugin writes, and the engine waits");
});
