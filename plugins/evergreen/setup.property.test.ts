/** Runs generated sequences of real actions on a user's set-up, and checks the rules of `docs/set-up.md` after each. */
import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import * as fc from "fast-check";
import { quote } from "../../shared/value/quote.ts";
import { isBridge } from "./inspect.ts";
import { IS_WINDOWS } from "./testing/homes.ts";
import { PLUGINS, World } from "./testing/world.ts";

const ALL = [...PLUGINS, "evergreen"];
const hasEvergreen = ({ rows }) => rows.length > 0;
const pathsOf = (entry) => entry && [entry.filename, entry.shell];
const bridgedIn = ({ entries }) => [...entries.values()].filter(({ shell }) => isBridge(shell)).map(({ name }) => name);

/** `act` returns the plugins that the action may break, and "config" if it may break the configuration. */
function action(label, act, isPossible = () => true) {
  return {
    toString: () => label,
    check: (model) => isPossible(model.seen),
    async run(model, world) {
      const before = model.seen;
      let after = null;
      const observe = async () => (after ??= await world.observe());
      const mayBreak = (await act(world, before, observe)) ?? [];
      model.seen = await observe();

      const broken = before.working.filter((name) => !after.working.includes(name));
      if (before.isConfigLoaded && !after.isConfigLoaded) broken.push("config");
      if (hasEvergreen(before) && !hasEvergreen(after)) broken.push("evergreen");
      expect(
        broken.filter((it) => !mayBreak.includes(it)),
        "rule 2: what worked still works",
      ).toEqual([]);
      expect(after.fileState, "rule 1: the registry keeps its link and mode").toBe(before.fileState);
      const listed = after.rows.filter(({ name, status }) => name !== "evergreen" && /current|bridged/.test(status));
      const isListedRight = listed.every(({ name }) => after.working.includes(name));
      expect(isListedRight, "rule 6: a plugin that is listed as working works").toBe(true);
    },
  };
}

/** One of our commands. `handles` lists the entries that it may change, and `unbridges` those that it may break. */
function command(label, run, { handles, unbridges = () => [], removes = [], isPossible = hasEvergreen }) {
  async function act(world, before, observe) {
    const first = await run(world);
    const written = world.writeStamp();
    const second = await run(world);
    const after = await observe();

    const lost = [...before.entries.keys()].filter((name) => !after.entries.has(name) && !removes.includes(name));
    expect(lost, "rule 2: plugins stay registered").toEqual([]);
    for (const name of ALL.filter((it) => !handles(before, world).includes(it))) {
      expect(pathsOf(after.entries.get(name)), `rule 1: ${name} is unchanged`).toEqual(
        pathsOf(before.entries.get(name)),
      );
    }
    expect(after.writeStamp, "rule 5: a repeat writes nothing").toBe(written);
    expect(second.stdout + second.stderr, "rule 5: a repeat reports no change").not.toMatch(
      /Registry updated|Installed/,
    );
    if (label.startsWith("evergreen add")) {
      const isUpdated = first.stderr.includes("Registry updated");
      expect(isUpdated, "rule 6: an update is reported if there is one").toBe(written !== before.writeStamp);
    }
    const needsBridge = world.engine.release !== world.builtFor;
    return [...removes, ...(needsBridge ? unbridges(before) : [])];
  }
  return action(label, act, isPossible);
}

/** While a plugin fails to start, its entry may not change (rule 4). */
function evergreenAdd(words, failing) {
  const isPath = words.startsWith("PATH ");
  const name = words.replace("PATH ", "");
  const script = (world) => `evergreen add ${isPath ? quote(world.pathOf(name)) : words}`;
  // A link stands for whichever plugin it leads to.
  const named = isPath && name === "brewed" ? PLUGINS : [name];
  const handles = () => (PLUGINS.includes(name) ? named : ALL).filter((it) => it !== failing);
  const label = `evergreen add ${words}${failing ? `, while ${failing} fails` : ""}`;
  return command(label, (world) => world.run(script(world), failing), { handles });
}

function evergreenRm(name, failing) {
  const label = `evergreen rm ${name}${failing ? `, while ${failing} fails` : ""}`;
  const only = () => (failing === name ? [] : [name]);
  const isPossible = (seen) => hasEvergreen(seen) && bridgedIn(seen).includes(name);
  return command(label, (world) => world.run(`evergreen rm ${name}`, failing), {
    handles: only,
    unbridges: only,
    isPossible,
  });
}

const installerOptions = { handles: (seen) => ["evergreen", ...bridgedIn(seen)], isPossible: () => true };
const install = command("install", (world) => world.runInstaller(), installerOptions);
const uninstall = command("uninstall", (world) => world.runInstaller("--uninstall"), {
  ...installerOptions,
  unbridges: bridgedIn,
  removes: ["evergreen"],
});

const suggestionIn = ({ note }) => /`(evergreen add[^`]*)`(?!,)/.exec(note ?? "")?.[1];
const followAdvice = action(
  "run the command in a note of evergreen list",
  async (world, { rows }, observe) => {
    const row = rows.find(suggestionIn);
    await world.run(suggestionIn(row));
    const { note } = (await observe()).rows.find(({ name }) => name === row.name);
    expect(note, "rule 6: a suggested command works").not.toBe(row.note);
  },
  // These two kinds of advice depend on something that the user must first do or know.
  ({ rows }) => rows.some(suggestionIn) && !rows.some(({ note }) => /by its path|is permanent/.test(note)),
);

const unprotectedIn = ({ rows }) => PLUGINS.filter((name) => !rows.find((row) => row.name === name)?.protected);

function event(label, change, mayBreak = () => [], isPossible = undefined) {
  const act = async (world, before) => {
    await change(world, before);
    return mayBreak(before);
  };
  return action(label, act, isPossible);
}

const isInstalled = ({ entries }) => /\/data\//.test(entries.get("evergreen")?.filename ?? "");
const filesIn = ({ entries }) => [...entries.values()].map(({ filename }) => filename);

const events = [
  event("switch Nushell's release", (world) => world.switchNushell(), unprotectedIn),
  action("upgrade brewed", (world, seen) => {
    const canSurvive = world.hasStableLink() && !unprotectedIn(seen).includes("brewed");
    world.upgradeBrewed();
    return canSurvive ? [] : ["brewed", "config"];
  }),
  event("add temporary links", (world, seen) => world.setTemporaryLinks(filesIn(seen))),
  event("remove temporary links", (world) => world.setTemporaryLinks([])),
  event("delete the download", (world) => world.deleteDownload(), undefined, isInstalled),
];

const name = fc.constantFrom(...PLUGINS);
const failing = fc.constantFrom("", "", "", ...PLUGINS);

const rareActions = fc.oneof(
  fc.constant(uninstall),
  fc.constant(
    event(
      "point brewed's link at another plugin",
      (world) => world.retargetLink(),
      () => ["brewed", "config"],
    ),
  ),
  // What Nushell's own command does is outside the rules.
  name.map((it) =>
    event(
      `plugin add ${it}`,
      (world) => world.run(`plugin add ${quote(world.pathOf(it))}`),
      () => [...PLUGINS, "config"],
    ),
  ),
  fc.tuple(fc.constantFrom(...ALL), fc.boolean()).map(([it, isByPath]) =>
    event(
      `put plugin use ${it} in the configuration, by ${isByPath ? "path" : "name"}`,
      (world, { entries }) => world.setConfigLines(`plugin use ${isByPath ? quote(entries.get(it).filename) : it}`),
      () => ["config"],
      ({ entries }) => existsSync(entries.get(it)?.filename ?? ""),
    ),
  ),
);

const actions = [
  fc.tuple(fc.constant("--all"), failing).map((args) => evergreenAdd(...args)),
  fc
    .tuple(fc.constantFrom("", "--all", ...PLUGINS, ...PLUGINS.map((it) => `PATH ${it}`)), failing)
    .map((args) => evergreenAdd(...args)),
  fc.tuple(name, failing).map((args) => evergreenRm(...args)),
  fc.constantFrom(install, followAdvice),
  fc.constantFrom(...events),
  fc.constantFrom(...events),
  rareActions,
];

test.skipIf(IS_WINDOWS)("no sequence of actions breaks a rule", async () => {
  const property = fc.asyncProperty(fc.commands(actions, { maxCommands: 30, size: "max" }), async (sequence) => {
    using world = await World.create();
    await fc.asyncModelRun(async () => ({ model: { seen: await world.observe() }, real: world }), sequence);
  });
  // A sequence takes seconds, so far fewer are run than of other properties, and a failing one is not shrunk.
  await fc.assert(property, { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 150), endOnFailure: true });
});
