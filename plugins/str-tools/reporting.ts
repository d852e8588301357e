import { NuError } from "nu-evergreen";
import { Fault } from "./fault.ts";

/** The core points it at the value in hand. */
export function badInput(message: string, help?: string): NuError {
  return new NuError(message, { help, code: "nu_plugin_str_tools::invalid_input" });
}

/** Runs an algorithm, whose faults are the input's and no bugs. */
export function reporting<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Fault ? badInput(error.message, error.help) : error;
  }
}
