/** Engine calls and completions. */
import { type Command, command, type Engine, spawn } from "nu-evergreen";

const ask = command({
  name: "demo ask",
  description: "Ask the engine about the caller",
  params: { "what: string@[folder environment config help source]": "What to request" },
  run: {
    "nothing -> any"(_, { what }, { engine, head }) {
      if (what === "folder") return engine.currentDir();
      if (what === "environment") return engine.getAllEnv();
      if (what === "config") return engine.config();
      return what === "help" ? engine.help() : engine.spanContents(head);
    },
  },
});

const env = command({
  name: "demo env",
  description: "Return an environment variable, and optionally set it",
  params: { "name: string": "The variable", "--set: any": "Its new value" },
  complete: { name: async () => ["DEMO_ONE", "DEMO_TWO", { value: "DEMO_SIX", description: "Half a dozen" }] },
  run: {
    async "nothing -> any"(_, { name, set }, { engine }) {
      const previous = await engine.getEnv(name);
      if (set !== undefined) await engine.setEnv(name, set);
      return previous;
    },
  },
});

const apply = command({
  name: "demo apply",
  description: "Evaluate a closure for each item",
  params: { "body: closure": "Receives the item as its argument and its input" },
  run: {
    async *"list -> list"(items, { body }, { engine }) {
      for await (const item of items) yield await engine.evaluate(body, { args: [item], input: item });
    },
  },
  examples: [{ description: "Add one", example: "[1 2] | demo apply {|n| $n + 1 }", result: [2, 3] }],
});

const run = command({
  name: "demo run",
  description: "Call another command",
  params: { "name: string": "The command", "...args: any": "Its positionals", "--flags: record": "Its flags" },
  run: { "any -> any": (input, { name, args, flags = {} }, { engine }) => engine.run(name, { args, flags, input }) },
});

const stay = command({
  name: "demo stay",
  description: "Stay alive when idle, and return the process id",
  params: { "keep: bool": "Whether to stay alive" },
  run: {
    "nothing -> int"(_, { keep }, { engine }) {
      engine.keepAlive(keep);
      return process.pid;
    },
  },
});

const start = command({
  name: "demo start",
  description: "Start a program, and stream what it prints",
  params: { "...words: string": "The program and its arguments" },
  run: { "nothing -> binary": async (_, { words }) => (await spawn(words)).stdout.values() },
});

/** Like a completer that was written before `engine.args` existed, this has an optional parameter of its own. */
function listSchemas(_: Engine, prefix = "schema"): string[] {
  return [`${prefix}_one`];
}

const describeArguments = ({ args }: { args: object }): string[] => [`args=${JSON.stringify(args)};`];

const pick = command({
  name: "demo pick",
  description: "Suggest a description of the arguments typed so far",
  params: {
    "table: string": "A table",
    "...columns: string": "Its columns",
    "--limit (-l): int = 10": "A flag with a default",
    "--all": "A switch",
    "--tags: list<string>": "A list",
    "--file: path": "A path",
    "--sort: string": "A flag to complete",
    "--schema: string": "A flag whose completer has a second parameter",
  },
  complete: { columns: describeArguments, sort: describeArguments, schema: listSchemas },
  run: { "nothing -> string": (_, { table }) => table },
});

export const calls: readonly Command[] = [pick, ask, env, apply, run, stay, start];
