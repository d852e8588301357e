import { expect, test } from "bun:test";
import { join } from "node:path";
import { runProgram } from "../nu.ts";
import { writeFiles } from "./folders.ts";

test("a program that a test starts does not inherit the runner's variables, however it is started", async () => {
  const cwd = writeFiles({
    "sample.test.ts": `import { test } from "bun:test";
      import { execFileSync } from "node:child_process";
      import { runProgram } from ${JSON.stringify(join(import.meta.dir, "../nu.ts"))};
      const command = [process.execPath, "--print", "[process.env.GITHUB_ACTIONS, process.env.STRAY, process.env.LANG].join()"];
      test("prints", async () => console.log([
        (await runProgram(command)).stdout, await Bun.spawn(command).stdout.text(), Bun.spawnSync(command).stdout,
        execFileSync(command[0], command.slice(1)),
      ].join("")));`,
  });
  const command = [process.execPath, "test", "--preload", join(import.meta.dir, "setup.ts")];
  const { stdout } = await runProgram(command, { cwd, env: { GITHUB_ACTIONS: "true", STRAY: "1", LANG: "de_DE" } });
  expect(stdout.match(/^\w*,\w*,.*/gm)).toEqual(Array(4).fill(",,C.UTF-8"));
});
