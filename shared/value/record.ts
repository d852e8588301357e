/**
 * Records and their column order. A JavaScript object alone cannot keep that order, because it lists keys that are
 * array indexes, such as "2024", first and in ascending order.
 */
import { INSPECT } from "./interop.ts";
import type { NuRecord, Value } from "./value.ts";

/**
 * A record that JavaScript would reorder stores its column order under a symbol key, which `{...row}` copies. Each
 * order has its own symbol, so that `{...a, ...b}` keeps the orders of both records.
 */
const ORDER_DESCRIPTION = "nu-evergreen columns";

type ColumnOrder = readonly string[];

/**
 * The orders that some record still has, by their JSON text. Records with the same order share its array and symbol, so
 * that they are deeply equal. `Symbol.for` would do that too, but its symbols are never freed.
 */
const liveOrders = new Map<string, { readonly symbol: symbol; readonly order: WeakRef<ColumnOrder> }>();
let orderRegistry: FinalizationRegistry<string> | undefined;

function internOrder(names: ColumnOrder): [symbol, ColumnOrder] {
  const key = JSON.stringify(names);
  const entry = liveOrders.get(key);
  const order = entry?.order.deref();
  if (entry && order) return [entry.symbol, order];
  const symbol = Symbol(ORDER_DESCRIPTION);
  liveOrders.set(key, { symbol, order: new WeakRef(names) });
  orderRegistry ??= new FinalizationRegistry(forgetOrder);
  orderRegistry.register(names, key);
  return [symbol, names];
}

function forgetOrder(key: string): void {
  // A new record may have got the same order since the last one was collected.
  if (!liveOrders.get(key)?.order.deref()) liveOrders.delete(key);
}

export function isArrayIndex(name: string): boolean {
  return name.charCodeAt(0) <= 0x39 && /^(?:0|[1-9]\d*)$/.test(name) && Number(name) < 2 ** 32 - 1;
}

/**
 * Creates a record that keeps its columns in the given order, including columns that are named like numbers.
 *
 * @example
 * const sales = recordOf([["2024", 7], ["2023", 5]]);
 */
export function recordOf(entries: Iterable<readonly [string, Value]>): NuRecord {
  const cells: readonly (readonly [string, Value])[] = Array.isArray(entries) ? entries : [...entries];
  const record: Record<string | symbol, Value> = Object.fromEntries(cells);
  if (cells.some(([name]) => isArrayIndex(name))) {
    const names = [...new Set(cells.map(([name]) => name))];
    const isOrderPreserved = Object.keys(record).every((name, index) => name === names[index]);
    if (!isOrderPreserved) saveOrder(record, names);
  }
  return record;
}

/** The two methods are not enumerable, so they are not columns, and `{...row}` does not copy them. */
function saveOrder(record: Record<string | symbol, Value>, names: readonly string[]): void {
  const [symbol, order] = internOrder(names);
  record[symbol] = order;
  Object.defineProperty(record, INSPECT, { value: inspectInOrder });
  if (!names.includes("toJSON")) Object.defineProperty(record, "toJSON", { value: toJsonInOrder, writable: true });
}

function toJsonInOrder(this: NuRecord): object {
  return objectWithKeyOrder(columnsOf(this).map((name) => [name, this[name]]));
}

const MAX_INSPECT_DEPTH = 8;

function inspectInOrder(this: NuRecord, depth: number | null): string {
  // Each cell is inspected separately, so only the depth limit ends a circular record.
  const remaining = Math.min(depth ?? MAX_INSPECT_DEPTH, MAX_INSPECT_DEPTH);
  if (remaining < 1) return "[Object]";
  const format = (name: string): string => Bun.inspect(this[name], { compact: true, depth: remaining - 1 });
  const cells = columnsOf(this).map((name) => `${JSON.stringify(name)}: ${format(name)}`);
  return `{ ${cells.join(", ")} }`;
}

/** Creates an object for which `Object.keys` and `JSON.stringify` list the keys in the given order. */
export function objectWithKeyOrder(entries: readonly (readonly [string, unknown])[]): object {
  const object = Object.fromEntries(entries);
  const names = entries.map(([name]) => name);
  if (Object.keys(object).every((name, index) => name === names[index])) return object;
  // An ordinary object lists keys such as "2024" first. Only a proxy can report its keys in any order.
  const ownKeys = (): (string | symbol)[] => [
    ...new Set([...names.filter((name) => Object.hasOwn(object, name)), ...Reflect.ownKeys(object)]),
  ];
  return new Proxy(object, { ownKeys });
}

/**
 * Returns a record's column names in order. `Object.keys` would list the columns that are named like numbers first.
 *
 * @example
 * const header = columnsOf(row).join(",");
 */
export function columnsOf(record: object): readonly string[] {
  if (record instanceof Map) return [...record.keys()];
  const names = Object.keys(record);
  if (!isArrayIndex(names[0] ?? "")) return names;
  const orders = Object.getOwnPropertySymbols(record)
    .filter(({ description }) => description === ORDER_DESCRIPTION)
    .map((symbol) => (record as Record<symbol, string[]>)[symbol] as string[]);
  return orders.length === 0 ? names : mergeOrder(names, orders.flat());
}

/**
 * Sorts a record's current keys by its saved order. Keys that are not array indexes are in the right order already.
 * Each index goes back after the column that it followed, and indexes that were added later go last.
 */
function mergeOrder(names: readonly string[], savedOrder: readonly string[]): string[] {
  const present = new Set(names);
  const known = new Set(savedOrder.filter((name) => present.has(name)));
  const leading: string[] = [];
  const followers = new Map<string, string[]>();
  let group = leading;
  for (const name of known) {
    if (isArrayIndex(name)) group.push(name);
    else {
      group = [];
      followers.set(name, group);
    }
  }
  const otherNames = names.filter((name) => !isArrayIndex(name));
  const first = otherNames.find((name) => followers.has(name));
  const placed = otherNames.flatMap((name) => [
    ...(name === first ? leading : []),
    name,
    ...(followers.get(name) ?? []),
  ]);
  const added = names.filter((name) => isArrayIndex(name) && !known.has(name));
  return [...(first === undefined ? leading : []), ...placed, ...added];
}

export function cellOf(record: object, name: string): unknown {
  return record instanceof Map ? record.get(name) : (record as Record<string, unknown>)[name];
}

/** Returns a copy of a list or record, with some of its cells replaced. */
export function withCells(parent: object, cells: readonly (readonly [string | number, unknown])[]): object {
  if (parent instanceof Map) return new Map([...parent, ...cells]);
  const replaced = Object.fromEntries(cells);
  return Array.isArray(parent) ? Object.assign([...parent], replaced) : { ...parent, ...replaced };
}

export function isRecord(value: unknown): value is NuRecord | ReadonlyMap<string, Value> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || value instanceof Map;
}
