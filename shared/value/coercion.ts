/**
 * A declared type may hide the kind of a value from a handler: under `float`, 2.0 and 2 are both the number 2, and under
 * `glob`, a string is a `Glob`. The original is remembered, so that a value that the handler leaves in its place is sent
 * back as it came.
 */
import type { Value } from "./value.ts";

export class Coercion {
  /** What the handler receives. */
  readonly received: Value;
  /** What it would receive under the type `any`. */
  readonly original: Value;

  constructor(received: Value, original: Value) {
    this.received = received;
    this.original = original;
  }

  /** Returns the original, unless the handler has put another value in its place. */
  undo(value: unknown): unknown {
    return Object.is(value, this.received) ? this.original : value;
  }
}

export function receivedValue(cell: Value | Coercion): Value {
  return cell instanceof Coercion ? cell.received : cell;
}

/** A record holds the coercion of a column under a symbol key, which `{...row}` copies. Only declared columns get one. */
const columnSymbols = new Map<string, symbol>();
const itemCoercions = new WeakMap<object, Coercion[]>();

export function saveColumnCoercion(record: object, name: string, coercion: Coercion): void {
  const symbol = columnSymbols.get(name) ?? Symbol(`original ${name}`);
  columnSymbols.set(name, symbol);
  (record as Record<symbol, Coercion>)[symbol] = coercion;
}

export function columnCoercion(record: object, name: string): Coercion | undefined {
  const symbol = columnSymbols.size > 0 && columnSymbols.get(name);
  const saved = symbol && (record as Record<symbol, unknown>)[symbol];
  // A library that copies a row deeply may have turned it into a plain object.
  return saved instanceof Coercion ? saved : undefined;
}

export function saveItemCoercion(list: object, index: number, coercion: Coercion): void {
  const coercions = itemCoercions.get(list) ?? [];
  if (coercions.length === 0) itemCoercions.set(list, coercions);
  coercions[index] = coercion;
}

/** Returns a sparse array, with an entry for each item that was coerced. */
export function itemCoercionsOf(list: object): readonly Coercion[] | undefined {
  return itemCoercions.get(list);
}
