/** Handlers that misbehave, or take for ever. */
import { type Command, checkpoint, command, textCommand, type Value } from "nu-evergreen";

const bug = command({
  name: "demo bug",
  description: "Go wrong",
  params: { "how: string@[throw type cycle timer huge surrogate]": "In which way" },
  run: {
    "nothing -> list"(_, { how }) {
      if (how === "throw") throw new TypeError("oops");
      if (how === "type") return 5 as never;
      if (how === "huge") return [2n ** 63n];
      if (how === "surrogate") throw new Error("half \ud800");
      if (how === "timer") return new Promise(() => setTimeout(() => JSON.parse("{")));
      const cycle: Value[] = [];
      cycle.push(cycle);
      return cycle;
    },
  },
});

const chatter = command({
  name: "demo chatter",
  description: "Print, in every way",
  params: { "reach: string@[console stream children] = stream": "How far to go; children read too" },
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
  description: "Never finish; say so on stderr at the start, and on being told to stop",
  params: { "how: string@[wait spin late]": "Asynchronously, in a loop, or in a loop that starts after the stop" },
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
  description: "Give two items, and then loop",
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
  description: "Loop on the first string",
  returns: "int",
  map() {
    for (;;) checkpoint();
  },
});

export const faults: readonly Command[] = [bug, chatter, hang, spin, stick];
