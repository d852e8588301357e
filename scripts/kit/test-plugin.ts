/** `nu-evergreen test`. */
import { realpathSync, rmSync } from "node:fs";
import { entryOf } from "../../shared/build/folder.ts";
import { SCRATCH_PARENT, scratchFolder } from "../../shared/testing/nu.ts";
import { FROM_SOURCE } from "../../shared/testing/source.ts";
import { endOn, handOver } from "./hand-over.ts";

export async function runTests(folder: string, fromSource: boolean): Promise<number> {
  const scratch = scratchFolder();
  const env = { [SCRATCH_PARENT]: scratch, [FROM_SOURCE]: fromSource ? "1" : "" };
  const code = await handOver([process.execPath, "test", "--timeout", "60000"], realpathSync(folder), env);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  return code;
}

export function test(folder: string): Promise<number> {
  entryOf(folder);
  endOn("SIGINT", "SIGTERM", "SIGHUP");
  return runTests(folder, false);
}
