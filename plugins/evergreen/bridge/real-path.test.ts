import { expect, test } from "bun:test";
import { join } from "node:path";
import { writeFiles } from "../../../shared/testing/support/folders.ts";
import { realPath } from "./real-path.ts";

// Windows refuses to replace a file while another process has it open.
test.if(process.platform !== "win32")("resolves a file that another process keeps replacing", async () => {
  const cwd = writeFiles({ file: "" });
  const file = join(cwd, "file");
  const script = 'for (let n = 0; n < 3000; n++) { fs.writeFileSync("new", ""); fs.renameSync("new", "file") }';
  const writer = Bun.spawn([process.execPath, "--eval", script], { cwd });
  const results = new Set();
  for (; writer.exitCode === null; await Bun.sleep(0)) for (let n = 0; n < 50; n++) results.add(realPath(file));
  expect([writer.exitCode, ...results]).toEqual([0, file]);
});

test("throws for a file that does not exist", () => {
  expect(() => realPath(join(writeFiles({}), "missing"))).toThrow("ENOENT");
});
