import { CALL_ENDED } from "../guard/checkpoint.ts";
import type { BufferedWriter } from "../transport/buffered-writer.ts";
import { type Clock, TIME_SLICE_MS } from "../transport/clock.ts";
import type { CallStreams } from "./streams.ts";

/** After one slow value, a call that waited may need several trips to the engine. They get this share of its time. */
const OTHERS_SHARE = 0.03;

/** Enough for those trips. A handler's own waits look like slow values, and may last for hours. */
const LONGEST_REST_MS = 25;

export type OutputBuffer = Pick<BufferedWriter, "isFull" | "drained">;

/** Shares the thread between calls, and holds a call back while its output has nowhere to go. */
export class TimeSlice {
  private readonly clock: Clock;
  private readonly backlog: OutputBuffer;
  private readonly streams: CallStreams;
  private began: number;
  private isLast = false;

  constructor(clock: Clock, backlog: OutputBuffer, streams: CallStreams) {
    this.clock = clock;
    this.backlog = backlog;
    this.streams = streams;
    this.began = clock.now();
  }

  /** Whether to `await next()` before going on. Asking is cheap; an `await` for each item is not. */
  get shouldYield(): boolean {
    return (
      this.isLast ||
      this.streams.output?.isFull === true ||
      this.backlog.isFull ||
      this.clock.now() - this.began > TIME_SLICE_MS
    );
  }

  /** Lets messages in, waits for room, and throws if the call is over. */
  async yield(): Promise<void> {
    const { clock, backlog } = this;
    const { output } = this.streams;
    const rest = Math.min(Math.round((clock.now() - this.began) * OTHERS_SHARE), LONGEST_REST_MS);
    if (output?.isFull) await output.waitForRoom();
    else await new Promise<void>((done) => clock.after(rest, done));
    if (backlog.isFull) await backlog.drained();
    this.start();
  }

  /** Starts a turn after a wait, and throws if the call ended meanwhile. */
  start(): void {
    if (this.isLast) throw CALL_ENDED;
    this.began = this.clock.now();
  }

  /** The call is over, and gets no further turn. */
  end(): void {
    this.isLast = true;
  }
}
