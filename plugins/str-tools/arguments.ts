/** Parameters and checks that several commands share. */
import { NuError } from "nu-evergreen";
import { stripEscapes } from "#text";

export const AMBIGUOUS = { "--ambiguous-wide": "Count East Asian ambiguous characters as two cells" } as const;

const WIDTH_LIMIT = 1_000_000;

export function invalid(message: string, at: string | readonly string[], help?: string): NuError {
  return new NuError(message, { help, code: "nu_plugin_str_tools::invalid_argument", at });
}

/** For an argument that only some forms of a command need, so that the core cannot ask for it. */
export function missing(what: string, help: string): NuError {
  return new NuError(`Missing ${what}`, { help, code: "nu_evergreen::missing" });
}

/** As the core refuses a flag that declares its choices. */
export function notAChoice(message: string, at: string, choices: readonly string[], more = ""): NuError {
  const listed = choices.join(", ");
  const [label, help] = [`expected one of: ${listed}`, `the choices are ${listed}${more}`];
  return new NuError(message, { label, help, code: "nu_evergreen::invalid_choice", at });
}

/** `name` is the parameter's name in `args`, and `shown` is what the user calls it. */
export function checkAtLeast(value: number, least: number, name: string, shown: string = name): void {
  if (value < least) throw invalid(`The ${shown} must be at least ${least}, not ${value}`, name);
}

export function checkWidth(value: number, least: number, name: string, shown: string = name): void {
  checkAtLeast(value, least, name, shown);
  if (value <= WIDTH_LIMIT) return;
  throw new NuError(`A width of ${value} is over the limit of 1,000,000 cells`, {
    label: `at most ${WIDTH_LIMIT}`,
    code: "nu_evergreen::limit",
    at: name,
  });
}

/** Text that we put into a line must have a width that does not depend on where it lands. */
export function checkInline(text: string, name: string): void {
  if (/\p{Cc}/u.test(stripEscapes(text)))
    throw invalid(`The ${name} cannot hold a tab, line break or other control`, name);
}
