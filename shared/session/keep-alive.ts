import { keepAliveOption } from "../protocol/outgoing.ts";
import type { WriteBatcher } from "./write-batcher.ts";

/**
 * Keeps Nushell from stopping an idle plugin while the plugin author asks for that or a handle is alive. The engine has
 * a single switch (`GcDisabled`), so the two reasons are combined here.
 */
export class KeepAlive {
  private readonly batcher: WriteBatcher;
  private isRequested = false;
  private hasHandles = false;

  constructor(batcher: WriteBatcher) {
    this.batcher = batcher;
  }

  setRequested(isRequested: boolean): void {
    this.isRequested = isRequested;
    this.send();
  }

  setHasHandles(hasHandles: boolean): void {
    if (hasHandles === this.hasHandles) return;
    this.hasHandles = hasHandles;
    this.send();
  }

  private send(): void {
    this.batcher.send(keepAliveOption(this.isRequested || this.hasHandles));
  }
}
