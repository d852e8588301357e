/** A test plugin that takes over the terminal. It is separate from `demo`, which must keep using pipes. */
import select from "@inquirer/select";
import { command, NuError, serve, spawn } from "nu-evergreen";
import { withTerminal } from "nu-evergreen/terminal";

const choose = (message: string, choices: string[]): Promise<string> =>
  withTerminal((signal) => select({ message, choices }, { signal }));

const pick = command({
  name: "ask pick",
  description: "Choose an item",
  run: { "list<string> -> string": async (items) => choose("Which one?", await Array.fromAsync(items)) },
});

const each = command({
  name: "ask each",
  description: "Prompt for each item as it arrives",
  run: {
    async *"list<string> -> list<string>"(items) {
      for await (const item of items) yield `${item}:${await choose(`Keep ${item}?`, ["yes", "no"])}`;
    },
  },
});

const child = command({
  name: "ask child",
  description: "Run a program in the terminal",
  params: { "...words: string": "The program and its arguments" },
  run: {
    "nothing -> int": (_, { words }) =>
      withTerminal(async () => (await spawn(words, { stdio: ["inherit", "inherit", "inherit"] })).exited),
  },
});

const misbehave = command({
  name: "ask misbehave",
  description: "Take over the terminal, and never restore it",
  params: { "how: string@[throw exit wait spin]": "What to do instead of returning" },
  run: {
    "nothing -> nothing": (_, { how }) =>
      withTerminal(async () => {
        if (how === "throw" || how === "exit") process.stdin.setRawMode(true);
        process.stdout.write("\x1b[?1049h\x1b[?25l\x1b[?1000htaken\r\n");
        if (how === "throw") throw new NuError("It went wrong");
        if (how === "exit") process.exit(3);
        while (how === "spin");
        await Bun.sleep(1e9);
      }),
  },
});

const echo = command({
  name: "ask echo",
  description: "Return the input unchanged",
  run: { "list -> list": (items) => items },
});

serve({ name: "prompts", version: "0.0.0", commands: [pick, each, child, misbehave, echo] });
