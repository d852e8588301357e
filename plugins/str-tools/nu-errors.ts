import { NuError } from "nu-evergreen";
import { InputError } from "./input-error.ts";

/** The error for invalid input. It has no span, so the core points it at the value being processed. */
export function invalidInput(message: string, help?: string): NuError {
  return new NuError(message, { help, code: "nu_plugin_str_tools::invalid_input" });
}

/** Runs an algorithm and converts its `InputError` to a `NuError`. The core would report any other error as a bug. */
export function withNuErrors<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? invalidInput(error.message, error.help) : error;
  }
}
