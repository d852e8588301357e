/** Handlers that have bugs, print to stdout, or never finish. */
import { type Command, checkpoint, command, textCommand, type Value } from "nu-evergreen";

const bug = command({
  name: "demo bug",
  description: "Fail with a bug",
  params: { "how: string@[throw type cycle timer huge surrogate]": "The kind of bug" },
  run: {
    "nothing -> list"(_, { how }) {
      if (how === "throw") throw new TypeError("oops");
      if (how === "type") return 5 as never;
      if (how === "huge") return [2n ** 63n];
      if (how === "surrogate") throw new Error("half \ud800");
      if (how === "timer") return new Promise(() => setTimeout(() => new Array(-1)));
      const cycle: Value[] = [];
      cycle.push(cycle);
      return cycle;
    },
  },
});

const chatter = command({
  name: "demo chatter",
  description: "Print to stdout in several ways",
  params: {
    "reach: string@[console stream children] = stream": "Use only the console, also process.stdout, or also children",
  },
  run: {
    async "nothing -> string"(_, { reach }) {
      console.log("by log");
      console.info("by info");
      console.table(["by table"]);
      console.log();
      console.error();
      if (reach !== "console") process.stdout.write("by stream\n");
      if (reach === "children") {
        await Bun.$`echo by shell`;
        Bun.spawnSync(["sh", "-c", "echo by child; cat"], { stdio: ["inherit", "inherit", "inherit"] });
      }
      return "intact";
    },
  },
});

const hang = command({
  name: "demo hang",
  description: "Never finish, and print a line on starting and on being cancelled",
  params: { "how: string@[wait spin late]": "Await, loop, or loop only after being cancelled" },
  run: {
    async "nothing -> nothing"(_, { how }, { signal }) {
      signal.addEventListener("abort", () => console.log("aborted"));
      console.log("hanging");
      if (how === "late") await new Promise((resolve) => signal.addEventListener("abort", resolve));
      while (how !== "wait") checkpoint();
      await new Promise(() => setInterval(() => undefined, 1000));
    },
  },
});

const spin = command({
  name: "demo spin",
  description: "Yield two items, and then loop for ever",
  run: {
    async *"nothing -> list<int>"() {
      for (const item of [1, 2]) {
        yield item;
        await Bun.sleep(0);
      }
      console.log("spinning");
      for (;;) checkpoint();
    },
  },
});

const stick = textCommand({
  name: "demo stick",
  description: "Loop for ever on the first string",
  returns: "int",
  map() {
    for (;;) checkpoint();
  },
});

export const misbehaving: readonly Command[] = [bug, chatter, hang, spin, stick];
