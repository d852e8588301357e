/** `nu-evergreen run`. */
import { defaultNu } from "../../shared/testing/nu.ts";
import { authorEnvironment, nuCommandForSource } from "../../shared/testing/source.ts";
import { exitOnSignals, runInForeground } from "./foreground.ts";

export async function runPlugin(folder: string, pipeline: string | undefined): Promise<number> {
  exitOnSignals("SIGTERM", "SIGHUP");
  // Ctrl-C is for Nushell, which gets it from the terminal.
  process.on("SIGINT", () => undefined);
  const command = await nuCommandForSource(defaultNu(), folder);
  // With a space, so that a leading minus is not taken for a flag.
  const rest = pipeline === undefined ? ["--no-history"] : ["--commands", pipeline.replace(/^-/, " -")];
  return runInForeground([...command, ...rest], process.cwd(), authorEnvironment());
}
