/** Two tiny pipes, a clock, the engine's threads and the plugin's event loop, which a seed runs in any order. */

import type { Sink } from "../../transport/buffered-writer.ts";
import type { Clock } from "../../transport/clock.ts";
import type { Source } from "../../transport/pipe-reader.ts";

/** Yields what it waits for, or nothing to let others run. */
export type SimulatedThread<Result = void> = Generator<(() => boolean) | undefined, Result>;

export class SimulatedPipe {
  bytes: Buffer = Buffer.alloc(0);
  isClosed = false;
  private readonly capacity: number;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get hasRoom(): boolean {
    return this.bytes.length < this.capacity;
  }

  get isReadable(): boolean {
    return this.bytes.length > 0 || this.isClosed;
  }

  /** Gives back what did not fit. */
  put(bytes: Uint8Array): Uint8Array {
    const room = this.capacity - this.bytes.length;
    this.bytes = Buffer.concat([this.bytes, bytes.subarray(0, room)]);
    return bytes.subarray(room);
  }

  take(buffer: Uint8Array): number {
    const size = this.bytes.copy(buffer);
    this.bytes = this.bytes.subarray(size);
    return size;
  }
}

/** As on Unix, as on Windows, or with the fault that the outlet is there to mend. */
export type WriteMode = "at once" | "in the background" | "blocking";

const STEP_MS = 0.02;
const LONGEST_RUN_MS = 120_000;

export class SimulatedWorld {
  readonly toPlugin: SimulatedPipe;
  readonly toEngine: SimulatedPipe;
  /** Why it cannot finish. */
  hangReason: string | undefined;
  readonly clock: Clock = {
    now: () => this.time,
    after: (milliseconds, run) => {
      const at = this.time + Math.max(milliseconds, 0);
      this.timers.splice(this.timers.findLastIndex((timer) => timer.at <= at) + 1, 0, { at, run });
    },
  };
  private time = 0;
  private state: number;
  private readonly timers: { readonly at: number; readonly run: () => void }[] = [];
  private readonly threads = new Set<{ readonly thread: SimulatedThread; isReady: (() => boolean) | undefined }>();

  constructor(seed: number) {
    this.state = seed;
    this.toPlugin = new SimulatedPipe(this.pick([16, 64, 512, 4096]));
    this.toEngine = new SimulatedPipe(this.pick([16, 64, 512, 4096]));
  }

  randomInt(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.randomInt(choices.length)] as T;
  }

  spawn(thread: SimulatedThread): void {
    this.threads.add({ thread, isReady: undefined });
  }

  /** Lets one thread other than the plugin's own go on, if any can. */
  step(): boolean {
    const ready = [...this.threads].filter(({ isReady }) => isReady?.() ?? true);
    this.time += STEP_MS;
    if (this.time > LONGEST_RUN_MS) this.hangReason ??= "it never ends";
    if (ready.length === 0 || this.hangReason) return false;
    const chosen = this.pick(ready);
    const { done, value } = chosen.thread.next();
    if (done) this.threads.delete(chosen);
    else chosen.isReady = value;
    return true;
  }

  /** The plugin's thread works for a while, and its event loop stands still. */
  work(milliseconds: number): void {
    this.time += milliseconds;
    for (let steps = 0; steps < 20 && this.step(); ) steps++;
  }

  get source(): Source {
    const { toPlugin, clock } = this;
    function* inBackground(buffer: Uint8Array, done: (size: number) => void): SimulatedThread {
      yield () => toPlugin.isReadable;
      const size = toPlugin.take(buffer);
      yield undefined;
      clock.after(0, () => done(size));
    }
    return {
      read: (buffer) => (this.block("reads", () => toPlugin.isReadable) ? toPlugin.take(buffer) : 0),
      readInBackground: (buffer, done) => this.spawn(inBackground(buffer, done)),
    };
  }

  sink(writing: WriteMode): Sink {
    const { toEngine, clock } = this;
    function* inBackground(bytes: Uint8Array, done: () => void): SimulatedThread {
      for (let rest = bytes; rest.length > 0; rest = toEngine.put(rest)) yield () => toEngine.hasRoom;
      clock.after(0, done);
    }
    return {
      write: (piece) => {
        let rest = writing === "in the background" ? piece : toEngine.put(piece);
        while (writing === "blocking" && rest.length > 0) {
          if (!this.block("writes", () => toEngine.hasRoom)) return undefined;
          rest = toEngine.put(rest);
        }
        const kept = new Uint8Array(rest);
        return rest.length > 0 ? new Promise<void>((done) => this.spawn(inBackground(kept, done))) : undefined;
      },
    };
  }

  async run(isOver: () => boolean): Promise<void> {
    while (!isOver() && !this.hangReason) {
      const [timer] = this.timers;
      const isDue = timer !== undefined && timer.at <= this.time;
      if ((!isDue || this.randomInt(3) > 0) && this.step()) continue;
      if (!timer) {
        this.hangReason ??= "both sides wait";
        return;
      }
      this.timers.shift();
      this.time = Math.max(this.time, timer.at);
      timer.run();
      // The promises that this has settled.
      await new Promise((resolve) => setImmediate(resolve));
    }
  }

  private block(doing: string, isFree: () => boolean): boolean {
    while (!isFree()) {
      if (this.step()) continue;
      this.hangReason ??= `the plugin ${doing}, and the engine waits`;
      return false;
    }
    return true;
  }
}
