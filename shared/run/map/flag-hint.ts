import type { PathMember } from "../../value/cell-path.ts";
import type { Parameter } from "../../value/signature.ts";

const NUMERIC_KINDS = ["int", "bigint", "number", "float"];

/**
 * Returns help for a value that the user typed without its flag: in `str wrap 20`, the 20 is read as a cell path. The
 * help suggests each unused flag that would accept the value.
 */
export function flagHint(path: readonly PathMember[], unusedFlags: readonly Parameter[]): string | undefined {
  const [first, second] = path;
  if (!first || second) return undefined;
  const { key } = first;
  const candidates = unusedFlags.filter(({ type, suggestions }) =>
    typeof key === "number" ? NUMERIC_KINDS.includes(type?.kind ?? "") : suggestions?.includes(key),
  );
  if (candidates.length === 0) return undefined;
  return `${key} was read as a cell path; did you mean ${candidates.map(({ name }) => `\`--${name} ${key}\``).join(" or ")}?`;
}
