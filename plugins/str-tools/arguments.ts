/** Parameters and checks that several commands share. */
import { NuError } from "nu-evergreen";
import { stripEscapes } from "#text";

export const AMBIGUOUS = { "--ambiguous-wide": "Count East Asian ambiguous characters as two columns" } as const;

const WIDTH_LIMIT = 1_000_000;

export function invalid(message: string, at: string | readonly string[], help?: string): NuError {
  return new NuError(message, { help, code: "nu_plugin_str_tools::invalid_argument", at });
}

/** The error for an argument that only some forms of a command require, which the signature cannot express. */
export function missing(what: string, help: string): NuError {
  return new NuError(`Missing ${what}`, { help, code: "nu_evergreen::missing" });
}

/** The same error that the core throws for a flag with declared choices, for flags that validate their own values. */
export function notAChoice(message: string, at: string, choices: readonly string[], more = ""): NuError {
  const listed = choices.join(", ");
  const [label, help] = [`expected one of: ${listed}`, `the choices are ${listed}${more}`];
  return new NuError(message, { label, help, code: "nu_evergreen::invalid_choice", at });
}

/** `name` is the parameter's key in `args`, and `displayName` is how the user writes it. */
export function checkAtLeast(value: number, least: number, name: string, shown: string = name): void {
  if (value < least) throw invalid(`The ${shown} must be at least ${least}, not ${value}`, name);
}

export function checkWidth(value: number, least: number, name: string, shown: string = name): void {
  checkAtLeast(value, least, name, shown);
  if (value <= WIDTH_LIMIT) return;
  throw new NuError(`A width of ${value} is over the limit of 1,000,000 columns`, {
    label: `at most ${WIDTH_LIMIT}`,
    code: "nu_evergreen::limit",
    at: name,
  });
}

/**
 * Validates text that will be inserted into a line. With a tab or another control, its width would vary by position.
 */
export function checkInline(text: string, name: string): void {
  if (/\p{Cc}/u.test(stripEscapes(text)))
    throw invalid(`The ${name} cannot contain a tab, line break or other control character`, name);
}
