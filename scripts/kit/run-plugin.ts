/** `nu-evergreen run`: starts Nushell with a plugin's source loaded. */
import { defaultNu } from "../../shared/testing/nu.ts";
import { authorEnvironment, nuCommandForSource } from "../../shared/testing/source.ts";
import { exitOnSignals, runWithTerminal } from "./foreground.ts";

export async function runPlugin(folder: string, pipeline: string | undefined): Promise<number> {
  exitOnSignals("SIGTERM", "SIGHUP");
  // The terminal sends Ctrl-C to Nushell too, which handles it. This process must keep running.
  process.on("SIGINT", () => undefined);
  const command = await nuCommandForSource(defaultNu(), folder);
  // A leading minus gets a space before it, so that Nushell does not read the pipeline as a flag.
  const args = pipeline === undefined ? ["--no-history"] : ["--commands", pipeline.replace(/^-/, " -")];
  return runWithTerminal([...command, ...args], process.cwd(), authorEnvironment());
}
