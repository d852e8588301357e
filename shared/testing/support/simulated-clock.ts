import type { Clock } from "../../transport/clock.ts";

/** A clock that moves only when a test moves it, so that no result depends on how busy the machine is. */
export class SimulatedClock implements Clock {
  private time = 0;
  /** Sorted by time. Timers that are due together keep the order in which they were set. */
  private readonly timers: { readonly at: number; readonly callback: () => void }[] = [];

  now(): number {
    return this.time;
  }

  after(milliseconds: number, callback: () => void): void {
    const at = this.time + Math.max(milliseconds, 0);
    this.timers.splice(this.timers.findLastIndex((timer) => timer.at <= at) + 1, 0, { at, callback });
  }

  /** Moves time forward without running any timer, as synchronous work does. */
  block(milliseconds: number): void {
    this.time += milliseconds;
  }

  /** Runs every timer that falls due in this period, and lets promises settle before and after each. */
  async advance(milliseconds: number): Promise<void> {
    const end = this.time + milliseconds;
    for (;;) {
      await new Promise((resolve) => setImmediate(resolve));
      const [next] = this.timers;
      this.time = Math.max(this.time, Math.min(next?.at ?? end, end));
      if (!next || next.at > this.time) return;
      this.timers.shift();
      next.callback();
    }
  }
}
