import type { Call } from "./call.ts";
import { runHandler } from "./current-call.ts";

/** How long a handler may take to end after its call, before the process no longer waits for it. */
export const CLEANUP_TIMEOUT_MS = 500;

/** The handlers that run. One that outlives its call may hold a socket or a file for as long as the process lives. */
export class RunningHandlers {
  private readonly running = new Set<Call>();
  /** The calls that were cancelled so lately that their handlers may be closing things. */
  private readonly windingUp = new Set<Call>();
  private readonly onChange: () => void;

  constructor(onChange: () => void) {
    this.onChange = onChange;
  }

  get areAllDone(): boolean {
    return this.running.size === 0;
  }

  get isAnyCleaningUp(): boolean {
    return this.windingUp.size > 0;
  }

  start(call: Call, work: (call: Call) => Promise<void>): void {
    this.running.add(call);
    void runHandler(call, () => work(call)).then(() => {
      this.running.delete(call);
      if (this.windingUp.delete(call)) this.onChange();
    });
  }

  onCallEnd(call: Call): void {
    if (!call.isCancelled || !this.running.has(call)) return;
    const { clock, warnAuthor: advise } = call.session;
    this.windingUp.add(call);
    clock.after(CLEANUP_TIMEOUT_MS, () => {
      if (!this.windingUp.delete(call)) return;
      advise?.(
        `the handler of \`${call.name}\` is still running after its call has ended, so its \`finally\` has not finished. Pass \`context.signal\` to whatever it awaits`,
      );
      this.onChange();
    });
  }
}
