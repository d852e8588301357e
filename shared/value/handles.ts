/**
 * The objects that stay in this process while Nushell holds a token for them.
 *
 * The engine reports a drop once for each time that it has read a token, not once for each object. So every token that
 * leaves is counted, also in bytes that were only passed through, and so is each call that is still using the object.
 */
import type { CustomTypeDefinition } from "./custom.ts";

interface Holding {
  readonly kind: CustomTypeDefinition;
  readonly object: object;
  uses: number;
}

export interface HandleWatcher {
  /** Whether the process must now stay alive. */
  changed(holds: boolean): void;
  failed(kind: CustomTypeDefinition, error: unknown): void;
}

const holdings = new Map<string, Holding>();
const tokens = new Map<object, string>();
const drops = new Set<Promise<void>>();
let watcher: HandleWatcher | undefined;
let issued = 0;
let origin: string | undefined;

export function watchHandles(next: HandleWatcher): void {
  watcher = next;
}

/** The object's token, with one use counted. */
export function hold(kind: CustomTypeDefinition, object: object): string {
  let token = tokens.get(object);
  if (token === undefined) {
    // A token from before `plugin stop` must never name a new object.
    origin ??= (1 + Math.random()).toString(36).slice(2, 12).padEnd(10, "0");
    // Of one length, so that a seeded simulation repeats byte for byte.
    token = origin + (issued++).toString(36).padStart(5, "0");
    tokens.set(object, token);
    holdings.set(token, { kind, object, uses: 0 });
    watcher?.changed(true);
  }
  addUses([token]);
  return token;
}

export function isDropping(): boolean {
  return drops.size > 0;
}

export function heldBy(token: string): object | undefined {
  return holdings.get(token)?.object;
}

export function addUses(used: readonly string[]): void {
  for (const token of used) {
    const holding = holdings.get(token);
    if (holding) holding.uses++;
  }
}

export function endUses(used: readonly string[]): void {
  for (const token of used) {
    const holding = holdings.get(token);
    if (holding && --holding.uses === 0) drop(token, holding);
  }
}

function drop(token: string, { kind, object }: Holding): void {
  holdings.delete(token);
  tokens.delete(object);
  // Later, since the caller may be in the middle of a message.
  const done: Promise<void> = Promise.resolve()
    .then(() => kind.drop?.(object))
    .catch((error: unknown) => watcher?.failed(kind, error))
    .then(() => {
      drops.delete(done);
      if (holdings.size + drops.size === 0) watcher?.changed(false);
    });
  drops.add(done);
}

/** For a process that is about to end. Undefined if there is nothing to wait for. */
export function dropAll(): Promise<unknown> | undefined {
  for (const [token, holding] of holdings) drop(token, holding);
  return drops.size > 0 ? Promise.all(drops) : undefined;
}
