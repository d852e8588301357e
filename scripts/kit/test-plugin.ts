/** `nu-evergreen test`: runs Bun's test runner in a plugin's directory. */
import { realpathSync, rmSync } from "node:fs";
import { findEntryPoint } from "../../shared/build/folder.ts";
import { createTempDirectory, TEMP_PARENT_VARIABLE } from "../../shared/testing/nu.ts";
import { FROM_SOURCE_VARIABLE } from "../../shared/testing/source.ts";
import { exitOnSignals, runWithTerminal } from "./foreground.ts";

export async function runTests(folder: string, fromSource: boolean): Promise<number> {
  const scratch = createTempDirectory();
  const env = { [TEMP_PARENT_VARIABLE]: scratch, [FROM_SOURCE_VARIABLE]: fromSource ? "1" : "" };
  // The plugin inherits the test runner's environment, and a compiled plugin does not read .env files.
  const command = [process.execPath, "test", "--no-env-file", "--timeout", "60000"];
  const code = await runWithTerminal(command, realpathSync(folder), env);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  return code;
}

export function testPlugin(folder: string): Promise<number> {
  findEntryPoint(folder); // Throws if the directory is not a plugin.
  exitOnSignals("SIGINT", "SIGTERM", "SIGHUP");
  return runTests(folder, false);
}
