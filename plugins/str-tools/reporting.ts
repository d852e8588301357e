import { NuError } from "nu-evergreen";
import { Fault } from "./fault.ts";

/** The error for invalid input. It has no span, so the core points it at the value being processed. */
export function badInput(message: string, help?: string): NuError {
  return new NuError(message, { help, code: "nu_plugin_str_tools::invalid_input" });
}

/** Runs an algorithm and converts its `InputError` to a `NuError`. The core would report any other error as a bug. */
export function reporting<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Fault ? badInput(error.message, error.help) : error;
  }
}
