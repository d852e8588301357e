/** Reports an exception from a format's library as an error in the user's input, instead of as a bug in the plugin. */
import { Cancelled } from "../guard/checkpoint.ts";
import { NuError } from "../value/error.ts";
import { messageOf } from "../value/thrown.ts";

export function toInputError(summary: string, thrown: unknown, help?: string): NuError {
  if (thrown instanceof Cancelled) throw thrown;
  // Parsers put the reason and position on the first line, often followed by a snippet of the source.
  const [reason = "", ...snippet] = (messageOf(thrown) ?? String(thrown)).trim().split("\n");
  const nuError = thrown instanceof NuError ? thrown : undefined;
  return new NuError(`${summary}: ${reason.replace(/:$/, "")}`, {
    ...nuError?.extras,
    at: nuError?.at,
    label: nuError?.label ?? "this input",
    help: nuError?.help ?? (snippet.join("\n").replace(/^\n+/, "") || help),
    code: nuError?.code ?? "nu_evergreen::invalid_format",
  });
}
