/** Handlers that misbehave, or take for ever. */
import { type Command, checkpoint, command, type Value } from "nu-evergreen";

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
  description: "Write to the console",
  run: {
    "nothing -> string"() {
      console.log("by log");
      console.info("by info");
      console.table(["by table"]);
      return "intact";
    },
  },
});

const hang = command({
  name: "demo hang",
  description: "Never finish; say so on stderr at the start, and on being told to stop",
  params: { "how: string@[wait spin]": "Asynchronously, or in a loop" },
  run: {
    async "nothing -> nothing"(_, { how }, { signal }) {
      signal.addEventListener("abort", () => console.log("aborted"));
      console.log("hanging");
      while (how === "spin") checkpoint();
      await new Promise(() => setInterval(() => undefined, 1000));
    },
  },
});

export const faults: readonly Command[] = [bug, chatter, hang];
