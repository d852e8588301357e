import type { HandleStore } from "../protocol/handle-store.ts";
import type { CustomTypeDefinition } from "../value/custom.ts";

interface Entry {
  readonly type: CustomTypeDefinition;
  readonly object: object;
  references: number;
}

export interface HandleListener {
  /** Reports whether any handle is alive or still being dropped, in which case the process must keep running. */
  onUsageChange(isInUse: boolean): void;
  onDropError(type: CustomTypeDefinition, error: unknown): void;
}

/**
 * The reference-counted objects that stay in this process while Nushell holds a token for them.
 *
 * The engine reports one drop for each time that it has read a token, not one for each object. So every token that is
 * sent counts as a reference, even inside bytes that were only copied through, and so does each call that wrote it.
 */
export class HandleTable implements HandleStore {
  private readonly listener: HandleListener;
  private readonly entries = new Map<string, Entry>();
  private readonly tokens = new Map<object, string>();
  private readonly pendingDrops = new Set<Promise<void>>();
  /** Random, so that a token from before `plugin stop` never refers to a new object. */
  private readonly tokenPrefix = (1 + Math.random()).toString(36).slice(2, 12).padEnd(10, "0");
  private nextId = 0;

  constructor(listener: HandleListener) {
    this.listener = listener;
  }

  /** Whether a `drop` callback of the plugin author's has yet to finish. */
  get isDropping(): boolean {
    return this.pendingDrops.size > 0;
  }

  acquire(type: CustomTypeDefinition, object: object): string {
    let token = this.tokens.get(object);
    if (token === undefined) {
      // Tokens are padded to one length, so that a seeded simulation cuts its messages at the same bytes in every run.
      token = this.tokenPrefix + (this.nextId++).toString(36).padStart(5, "0");
      this.tokens.set(object, token);
      this.entries.set(token, { type, object, references: 0 });
      this.listener.onUsageChange(true);
    }
    this.retain([token]);
    return token;
  }

  lookup(token: string): object | undefined {
    return this.entries.get(token)?.object;
  }

  retain(tokens: readonly string[]): void {
    for (const token of tokens) {
      const entry = this.entries.get(token);
      if (entry) entry.references++;
    }
  }

  release(tokens: readonly string[]): void {
    for (const token of tokens) {
      const entry = this.entries.get(token);
      if (entry && --entry.references === 0) this.drop(token, entry);
    }
  }

  /** Drops every handle before the process exits. Returns undefined if there is nothing to wait for. */
  dropAll(): Promise<unknown> | undefined {
    for (const [token, entry] of this.entries) this.drop(token, entry);
    return this.isDropping ? Promise.all(this.pendingDrops) : undefined;
  }

  private drop(token: string, { type, object }: Entry): void {
    this.entries.delete(token);
    this.tokens.delete(object);
    // The author's callback runs in a microtask, because our caller may be halfway through writing a message.
    const dropped: Promise<void> = Promise.resolve()
      .then(() => type.drop?.(object))
      .catch((error: unknown) => this.listener.onDropError(type, error))
      .then(() => {
        this.pendingDrops.delete(dropped);
        if (this.entries.size === 0 && !this.isDropping) this.listener.onUsageChange(false);
      });
    this.pendingDrops.add(dropped);
  }
}
