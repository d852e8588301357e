/** Converts the caller's `$env` to the text variables that a child process takes. */
import { delimiter } from "node:path";
import { isRecord } from "../../value/record.ts";
import { Float, Glob, type NuRecord, Opaque, type Value } from "../../value/value.ts";
import type { Engine } from "./engine.ts";

/** The environment that Nushell would give an external program: `ENV_CONVERSIONS` applied, other non-text left out. */
export async function getExternalEnvironment(engine: Engine): Promise<Record<string, string>> {
  const variables = process.platform === "win32" ? await getWindowsVariables(engine) : await engine.getAllEnv();
  const pairs = Object.entries(variables).map(async ([name, value]) => {
    const conversion = getColumn(getColumn(variables.ENV_CONVERSIONS, name), "to_string");
    const needsConversion = conversion instanceof Opaque && typeof value !== "string";
    const text = toEnvironmentString(
      name,
      needsConversion ? await engine.evaluate(conversion, { args: [value], input: value }) : value,
    );
    return text === undefined ? [] : [[name, text] as const];
  });
  return Object.fromEntries((await Promise.all(pairs)).flat());
}

/**
 * Returns each variable under one name, since Windows ignores the case of names. A Nushell that inherited `PATH` lists
 * that outdated value beside its own `Path`, in random order. Asked for a single variable, it gives the current value.
 */
async function getWindowsVariables(engine: Engine): Promise<NuRecord> {
  const variables = await engine.getAllEnv();
  const groups = Map.groupBy(Object.entries(variables), ([name]) => name.toUpperCase());
  const pairs = [...groups.values()].map(async (spellings) => {
    const [name, value] = spellings[0] as [string, Value];
    return [name, spellings.length === 1 ? value : await engine.getEnv(name)] as const;
  });
  return Object.fromEntries(await Promise.all(pairs));
}

function getColumn(record: Value | undefined, name: string): Value | undefined {
  return isRecord(record) ? (record as NuRecord)[name] : undefined;
}

function toEnvironmentString(name: string, value: Value): string | undefined {
  if (Array.isArray(value)) return name.toUpperCase() === "PATH" ? value.join(delimiter) : undefined;
  if (value instanceof Glob) return value.pattern;
  if (value instanceof Float) return String(value.value);
  return typeof value === "object" ? undefined : String(value);
}
