/** A plugin that takes the terminal, for the tests to run. It is apart from `demo`, which must stay on pipes. */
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
  description: "Ask about each item as it comes",
  run: {
    async *"list<string> -> list<string>"(items) {
      for await (const item of items) yield `${item}:${await choose(`Keep ${item}?`, ["yes", "no"])}`;
    },
  },
});

const child = command({
  name: "ask child",
  description: "Let a program have the terminal",
  params: { "...words: string": "The program and its arguments" },
  run: {
    "nothing -> int": (_, { words }) =>
      withTerminal(async () => (await spawn(words, { stdio: ["inherit", "inherit", "inherit"] })).exited),
  },
});

const misbehave = command({
  name: "ask misbehave",
  description: "Take the terminal, and never give it back in order",
  params: { "how: string@[throw exit wait spin]": "What to do then" },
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
  description: "Give the input back",
  run: { "list -> list": (items) => items },
});

serve({ name: "asking", version: "0.0.0", commands: [pick, each, child, misbehave, echo] });
