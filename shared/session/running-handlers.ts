import type { Call } from "./call.ts";
import { type Handler, runHandler } from "./current-call.ts";

/** How long the process waits for a handler to finish after its call was cancelled. */
export const CLEANUP_TIMEOUT_MS = 500;

/** Tracks running handlers, so that shutdown can wait for the `finally` blocks of those that were cancelled. */
export class RunningHandlers {
  private runningCount = 0;
  /** The calls that were cancelled within the last `CLEANUP_TIMEOUT_MS`, and whose handlers are still running. */
  private readonly cleaningUp = new Set<Call>();
  private readonly onChange: () => void;

  constructor(onChange: () => void) {
    this.onChange = onChange;
  }

  get areAllDone(): boolean {
    return this.runningCount === 0;
  }

  get isAnyCleaningUp(): boolean {
    return this.cleaningUp.size > 0;
  }

  start(call: Call, handler: Handler): void {
    this.runningCount++;
    call.startHandler();
    runHandler(call, handler, () => {
      this.runningCount--;
      if (this.cleaningUp.delete(call)) this.onChange();
    });
  }

  onCallEnd(call: Call): void {
    if (!call.isCancelled || !call.isHandlerRunning) return;
    const { clock, warnAuthor } = call.session;
    this.cleaningUp.add(call);
    clock.after(CLEANUP_TIMEOUT_MS, () => {
      if (!this.cleaningUp.delete(call)) return;
      warnAuthor?.(
        `the handler of \`${call.name}\` is still running after its call has ended, so its \`finally\` has not finished. Pass \`context.signal\` to whatever it awaits`,
      );
      this.onChange();
    });
  }
}
