/** `nu-evergreen run`. */
import { defaultNu } from "../../shared/testing/nu.ts";
import { authorEnvironment, sourceCommand } from "../../shared/testing/source.ts";
import { endOn, handOver } from "./hand-over.ts";

export async function run(folder: string, pipeline: string | undefined): Promise<number> {
  endOn("SIGTERM", "SIGHUP");
  // Ctrl-C is for Nushell, which gets it from the terminal.
  process.on("SIGINT", () => undefined);
  const command = await sourceCommand(defaultNu(), folder);
  // With a space, so that a leading minus is not taken for a flag.
  const rest = pipeline === undefined ? ["--no-history"] : ["--commands", pipeline.replace(/^-/, " -")];
  return handOver([...command, ...rest], process.cwd(), authorEnvironment());
}
