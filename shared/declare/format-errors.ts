/** Shows what a format's library throws as a fault of the user's input. */
import { Cancelled } from "../guard/checkpoint.ts";
import { NuError } from "../value/error.ts";

export function toInputError(summary: string, thrown: unknown, help?: string): NuError {
  if (thrown instanceof Cancelled) throw thrown;
  // Parsers put the place on the first line, and often a picture of it on the rest.
  const [reason = "", ...snippet] = (thrown instanceof Error ? thrown.message : String(thrown)).trim().split("\n");
  const nuError = thrown instanceof NuError ? thrown : undefined;
  return new NuError(`${summary}: ${reason.replace(/:$/, "")}`, {
    ...nuError?.extras,
    at: nuError?.at,
    label: nuError?.label ?? "this input",
    help: nuError?.help ?? (snippet.join("\n").replace(/^\n+/, "") || help),
    code: nuError?.code ?? "nu_evergreen::invalid_format",
  });
}
