/** Parameters and checks that several commands share. */
import { NuError } from "nu-evergreen";
import { stripEscapes } from "#text";

export const AMBIGUOUS_WIDE_FLAG = {
  "--ambiguous-wide": "Count East Asian ambiguous characters as two columns",
} as const;

const MAX_WIDTH = 1_000_000;

export function invalidArgument(message: string, at: string | readonly string[], help?: string): NuError {
  return new NuError(message, { help, code: "nu_plugin_str_tools::invalid_argument", at });
}

/** The error for an argument that only some forms of a command require, which the signature cannot express. */
export function missingArgument(what: string, help: string): NuError {
  return new NuError(`Missing ${what}`, { help, code: "nu_evergreen::missing" });
}

/** The same error that the core throws for a flag with declared choices, for flags that validate their own values. */
export function invalidChoice(message: string, at: string, choices: readonly string[], extraHelp = ""): NuError {
  const listed = choices.join(", ");
  const [label, help] = [`expected one of: ${listed}`, `the choices are ${listed}${extraHelp}`];
  return new NuError(message, { label, help, code: "nu_evergreen::invalid_choice", at });
}

/** `name` is the parameter's key in `args`, and `displayName` is how the user writes it. */
export function checkAtLeast(value: number, minimum: number, name: string, displayName: string = name): void {
  if (value < minimum) throw invalidArgument(`The ${displayName} must be at least ${minimum}, not ${value}`, name);
}

export function checkWidth(value: number, minimum: number, name: string, displayName: string = name): void {
  checkAtLeast(value, minimum, name, displayName);
  if (value <= MAX_WIDTH) return;
  throw new NuError(`A width of ${value} is over the limit of 1,000,000 columns`, {
    label: `at most ${MAX_WIDTH}`,
    code: "nu_evergreen::limit",
    at: name,
  });
}

/**
 * Validates text that will be inserted into a line. With a tab or another control, its width would vary by position.
 */
export function checkNoControls(text: string, name: string): void {
  if (/\p{Cc}/u.test(stripEscapes(text)))
    throw invalidArgument(`The ${name} cannot contain a tab, line break or other control character`, name);
}
