import { CALL_ENDED } from "../guard/checkpoint.ts";
import type { BufferedWriter } from "../transport/buffered-writer.ts";
import { type Clock, TIME_SLICE_MS } from "../transport/clock.ts";
import type { CallStreams } from "./streams.ts";

/** A call pauses for this share of the time that it ran, since others may need several round trips to the engine. */
const PAUSE_SHARE = 0.03;

/** Enough for those round trips. Without a limit, a handler that awaited for an hour would then pause for minutes. */
const MAX_PAUSE_MS = 25;

export type OutputBuffer = Pick<BufferedWriter, "isFull" | "drained">;

/** Cooperative scheduling for one call: it yields to other calls regularly, and waits while its output is backed up. */
export class TimeSlice {
  private readonly clock: Clock;
  private readonly outputBuffer: OutputBuffer;
  private readonly streams: CallStreams;
  private startedAt: number;
  private hasEnded = false;

  constructor(clock: Clock, outputBuffer: OutputBuffer, streams: CallStreams) {
    this.clock = clock;
    this.outputBuffer = outputBuffer;
    this.streams = streams;
    this.startedAt = clock.now();
  }

  /** Whether to `await yield()` before the next item. This check is much cheaper than an `await` for every item. */
  get shouldYield(): boolean {
    return (
      this.hasEnded ||
      this.streams.output?.isFull === true ||
      this.outputBuffer.isFull ||
      this.clock.now() - this.startedAt > TIME_SLICE_MS
    );
  }

  /** Lets the event loop run, and waits for room in the output. Throws if the call has ended. */
  async yield(): Promise<void> {
    const { clock, outputBuffer } = this;
    const { output } = this.streams;
    const pause = Math.min(Math.round((clock.now() - this.startedAt) * PAUSE_SHARE), MAX_PAUSE_MS);
    if (output?.isFull) await output.waitForRoom();
    else await new Promise<void>((done) => clock.after(pause, done));
    if (outputBuffer.isFull) await outputBuffer.drained();
    this.start();
  }

  /** Starts a new time slice after a wait. Throws if the call has ended meanwhile. */
  start(): void {
    if (this.hasEnded) throw CALL_ENDED;
    this.startedAt = this.clock.now();
  }

  /** Marks the call as ended, so that its loop throws at the next `yield` or `start`. */
  end(): void {
    this.hasEnded = true;
  }
}
