/** Names a JavaScript value and its place in a list or record, for an error that says why it cannot be converted. */
import { excerpt } from "./error.ts";
import { INSPECT } from "./interop.ts";

const MAX_SHOWN_MEMBERS = 20;

/** Formats the row numbers and column names that lead to a cell, such as `0.price`. */
export function describeCell(path: readonly (string | number)[]): string {
  const members = path
    .slice(0, MAX_SHOWN_MEMBERS)
    .map((key) => (typeof key === "number" || /^[a-z_]\w*$/i.test(key) ? key : excerpt(key)));
  return `the cell ${members.join(".")}${path.length > MAX_SHOWN_MEMBERS ? "…" : ""}`;
}

export function describeType(cell: unknown): string {
  return typeof cell === "object" && cell !== null ? `an instance of ${classNameOf(cell)}` : `a ${typeof cell}`;
}

/**
 * Reading `.constructor` would stop `--trim` from removing 3.7 MB or more of Bun from every executable. So the name
 * is taken from how Bun prints an empty object of the same class, without the class's own way of printing.
 */
function classNameOf(instance: object): string {
  const empty: unknown = Object.create(Object.getPrototypeOf(instance), { [INSPECT]: { value: undefined } });
  return /^[\p{ID_Continue}$]+/u.exec(Bun.inspect(empty, { depth: 0 }))?.[0] ?? "a class";
}
