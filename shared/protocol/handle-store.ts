/**
 * A handle is a custom value whose object stays in the plugin, while Nushell holds only a token for it. The encoder and
 * decoder translate between the two, but the lifetime of a handle is the session's business. This interface lets the
 * session supply its table without `protocol/` importing `session/`.
 */
import type { CustomTypeDefinition } from "../value/custom.ts";

export interface HandleStore {
  /** Returns the object's token, and counts one reference that the caller must release. */
  acquire(type: CustomTypeDefinition, object: object): string;
  /** Returns undefined if the handle was dropped, or was made by an earlier process. */
  lookup(token: string): object | undefined;
}

let store: HandleStore | undefined;

/** A process serves one session, which calls this before any value is read or written. */
export function setHandleStore(next: HandleStore): void {
  store = next;
}

export function handleStore(): HandleStore {
  if (!store) throw new Error("a handle cannot be used before the session has started");
  return store;
}
