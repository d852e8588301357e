/** Joins a connection to its source and sink. All that it touches is given to it, so a test can run it whole. */
import { setCheckpointHandler } from "../guard/checkpoint.ts";
import { Connection, type ConnectionOptions } from "../session/connection.ts";
import { findCurrentCall } from "../session/current-call.ts";
import { BufferedWriter, type Sink } from "../transport/buffered-writer.ts";
import { PipeReader, type Source } from "../transport/pipe-reader.ts";

/** How often a handler that keeps the thread checks that the shell is still there. */
const PULSE_MS = 250;

export interface AttachOptions extends Omit<ConnectionOptions, "output"> {
  readonly source: Source;
  readonly sink: Sink;
  /** Whether the process that started this one has gone. */
  readonly isOrphan: () => boolean;
}

export function attach(options: AttachOptions): Connection {
  const { source, sink, clock, isOrphan, onEnd } = options;
  let connection: Connection | undefined;
  const outlet: BufferedWriter = new BufferedWriter(sink, () => {
    const fault = outlet.isLoopBlocked ? undefined : "the output pipe was closed";
    if (connection) connection.close(fault);
    else onEnd(fault);
  });
  const attached = new Connection({ ...options, output: outlet });
  connection = attached;
  const inlet = new PipeReader(source, attached, clock);

  /** Since when the event loop has not turned, or since the last pulse. */
  let stuckSince: number | undefined;
  function pulseIfStuck(): void {
    if (stuckSince === undefined) {
      stuckSince = clock.now();
      clock.after(0, () => {
        stuckSince = undefined;
      });
    } else if (clock.now() - stuckSince > PULSE_MS) {
      stuckSince = clock.now();
      // Behind a write that waits, a pulse would not leave.
      if (outlet.bufferedBytes > 0 && isOrphan()) onEnd(undefined);
      outlet.isLoopBlocked = true;
      attached.sendHeartbeat();
      outlet.isLoopBlocked = false;
    }
  }

  setCheckpointHandler(() => {
    const interrupts = attached.session?.interrupts;
    if (!interrupts) return false;
    const before = interrupts.count;
    inlet.poll();
    pulseIfStuck();
    return interrupts.count > before || attached.isClosed || findCurrentCall()?.isCancelled === true;
  });
  return attached;
}
