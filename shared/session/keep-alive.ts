import { keepAliveOption } from "../protocol/outgoing.ts";
import { describeThrown } from "../value/error.ts";
import { watchHandles } from "../value/handles.ts";
import type { WriteBatcher } from "./write-batcher.ts";

/** Holds off the idle stop while the author wants that or a handle is out. The engine has one switch for both. */
export class KeepAlive {
  private readonly outbox: WriteBatcher;
  private readonly reasons = { author: false, handles: false };

  constructor(outbox: WriteBatcher, warn: (message: string) => void) {
    this.outbox = outbox;
    watchHandles({
      changed: (holds) => {
        if (holds !== this.reasons.handles) this.set("handles", holds);
      },
      failed: ({ name }, error) => warn(`dropping a ${name} failed: ${describeThrown(error)}`),
    });
  }

  set(reason: "author" | "handles", stay: boolean): void {
    this.reasons[reason] = stay;
    this.outbox.send(keepAliveOption(this.reasons.author || this.reasons.handles));
  }
}
