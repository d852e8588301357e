/**
 * A deterministic scheduler: two small pipes, a clock, the engine's threads and the plugin's event loop, interleaved in
 * an order that a seed chooses.
 */

import type { Sink } from "../../transport/buffered-writer.ts";
import type { Clock } from "../../transport/clock.ts";
import type { Source } from "../../transport/pipe-reader.ts";

/** A thread is a generator. It yields a condition to wait for, or nothing to let other threads run. */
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

  /** Returns the bytes that did not fit. */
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

/** How the plugin writes: as on Unix, as on Windows, or in the way that deadlocks and that `BufferedWriter` avoids. */
export type WriteMode = "non-blocking" | "threaded" | "blocking";

const STEP_MS = 0.02;
const MAX_RUN_MS = 120_000;

export class SimulatedWorld {
  readonly toPlugin: SimulatedPipe;
  readonly toEngine: SimulatedPipe;
  /** Set when the run cannot finish, because of a deadlock or an endless loop. */
  hangReason: string | undefined;
  readonly clock: Clock = {
    now: () => this.time,
    after: (milliseconds, run) => {
      const at = this.time + Math.max(milliseconds, 0);
      this.timers.splice(this.timers.findLastIndex((timer) => timer.at <= at) + 1, 0, { at, run });
    },
  };
  private time = 0;
  private randomState: number;
  private readonly timers: { readonly at: number; readonly run: () => void }[] = [];
  private readonly threads = new Set<{ readonly thread: SimulatedThread; isReady: (() => boolean) | undefined }>();

  constructor(seed: number) {
    this.randomState = seed;
    this.toPlugin = new SimulatedPipe(this.pick([16, 64, 512, 4096]));
    this.toEngine = new SimulatedPipe(this.pick([16, 64, 512, 4096]));
  }

  randomInt(limit: number): number {
    this.randomState = (Math.imul(this.randomState, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.randomState / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.randomInt(choices.length)] as T;
  }

  spawn(thread: SimulatedThread): void {
    this.threads.add({ thread, isReady: undefined });
  }

  /** Advances one random runnable thread. Returns false if there is none. */
  step(): boolean {
    const ready = [...this.threads].filter(({ isReady }) => isReady?.() ?? true);
    this.time += STEP_MS;
    if (this.time > MAX_RUN_MS) this.hangReason ??= "it never ends";
    if (ready.length === 0 || this.hangReason) return false;
    const chosen = this.pick(ready);
    const { done, value } = chosen.thread.next();
    if (done) this.threads.delete(chosen);
    else chosen.isReady = value;
    return true;
  }

  /** Simulates synchronous work in the plugin: the engine's threads run, but the event loop does not. */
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

  sink(mode: WriteMode): Sink {
    const { toEngine, clock } = this;
    function* inBackground(bytes: Uint8Array, done: () => void): SimulatedThread {
      for (let rest = bytes; rest.length > 0; rest = toEngine.put(rest)) yield () => toEngine.hasRoom;
      clock.after(0, done);
    }
    return {
      write: (chunk) => {
        let rest = mode === "threaded" ? chunk : toEngine.put(chunk);
        while (mode === "blocking" && rest.length > 0) {
          if (!this.block("writes", () => toEngine.hasRoom)) return undefined;
          rest = toEngine.put(rest);
        }
        const copy = new Uint8Array(rest);
        return rest.length > 0 ? new Promise<void>((done) => this.spawn(inBackground(copy, done))) : undefined;
      },
    };
  }

  async run(isFinished: () => boolean): Promise<void> {
    while (!isFinished() && !this.hangReason) {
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
      // Let the promises that the timer has settled run their callbacks.
      await new Promise((resolve) => setImmediate(resolve));
    }
  }

  private block(action: string, isReady: () => boolean): boolean {
    while (!isReady()) {
      if (this.step()) continue;
      this.hangReason ??= `the plugin ${action}, and the engine waits`;
      return false;
    }
    return true;
  }
}
