/** Shows what a format's library throws as a fault of the user's input. */
import { Cancelled } from "../guard/checkpoint.ts";
import { NuError } from "../value/error.ts";

export function inputFault(what: string, thrown: unknown, help?: string): NuError {
  if (thrown instanceof Cancelled) throw thrown;
  // Parsers put the place on the first line, and often a picture of it on the rest.
  const [reason = "", ...picture] = (thrown instanceof Error ? thrown.message : String(thrown)).trim().split("\n");
  const own = thrown instanceof NuError ? thrown : undefined;
  return new NuError(`${what}: ${reason.replace(/:$/, "")}`, {
    ...own?.extras,
    at: own?.at,
    label: own?.label ?? "this input",
    help: own?.help ?? (picture.join("\n").replace(/^\n+/, "") || help),
    code: own?.code ?? "nu_evergreen::invalid_format",
  });
}
