import type { PathMember } from "../../value/cell-path.ts";
import type { Parameter } from "../../value/signature.ts";

const NUMERIC = ["int", "bigint", "number", "float"];

/**
 * A value that the user gave without its flag, as in `str wrap 20`, is read as a cell path. This names the flag, of
 * those that were not given, that would have taken it.
 */
export function flagHint(path: readonly PathMember[], unused: readonly Parameter[]): string | undefined {
  const [first, second] = path;
  if (!first || second) return undefined;
  const { key } = first;
  const fitting = unused.filter(({ type, suggestions }) =>
    typeof key === "number" ? NUMERIC.includes(type?.kind ?? "") : suggestions?.includes(key),
  );
  if (fitting.length === 0) return undefined;
  return `${key} was read as a cell path; did you mean ${fitting.map(({ name }) => `\`--${name} ${key}\``).join(" or ")}?`;
}
