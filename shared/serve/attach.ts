/** Wires a connection to a source, a sink and `checkpoint()`. All I/O is passed in, so that a test can simulate it. */
import { setCheckpointHandler } from "../guard/checkpoint.ts";
import { Connection, type ConnectionOptions, OUTPUT_CLOSED } from "../session/connection.ts";
import { findCurrentCall } from "../session/current-call.ts";
import { BufferedWriter, type Sink } from "../transport/buffered-writer.ts";
import { PipeReader, type Source } from "../transport/pipe-reader.ts";

/** How often a handler that blocks the event loop checks that the shell is still running. */
const HEARTBEAT_INTERVAL_MS = 250;

export interface AttachOptions extends Omit<ConnectionOptions, "output"> {
  readonly source: Source;
  readonly sink: Sink;
  /** Whether the parent process has exited. */
  readonly isOrphan: () => boolean;
}

export function attach(options: AttachOptions): Connection {
  const { source, sink, clock, isOrphan, onEnd } = options;
  // The constructor already writes, so the writer can fail before `connection` is assigned.
  let connection: Connection | undefined;
  const output: BufferedWriter = new BufferedWriter(sink, () => {
    const failure = output.isLoopBlocked ? undefined : OUTPUT_CLOSED;
    if (connection) connection.close(failure);
    else onEnd(failure);
  });
  const attached = new Connection({ ...options, output });
  connection = attached;
  const reader = new PipeReader(source, attached, clock);

  /** The time of the first checkpoint since the event loop last ran, or of the last heartbeat after that. */
  let blockedSince: number | undefined;
  function sendHeartbeatIfBlocked(): void {
    if (blockedSince === undefined) {
      blockedSince = clock.now();
      clock.after(0, () => {
        blockedSince = undefined;
      });
    } else if (clock.now() - blockedSince > HEARTBEAT_INTERVAL_MS) {
      blockedSince = clock.now();
      // A heartbeat would only be queued behind the pending write, so check the parent process directly.
      if (output.bufferedBytes > 0 && isOrphan()) onEnd(undefined);
      output.isLoopBlocked = true;
      attached.sendHeartbeat();
      output.isLoopBlocked = false;
    }
  }

  setCheckpointHandler(() => {
    const interrupts = attached.session?.interrupts;
    if (!interrupts) return false;
    const countBefore = interrupts.count;
    reader.poll();
    sendHeartbeatIfBlocked();
    return interrupts.count > countBefore || attached.isClosed || findCurrentCall()?.isCancelled === true;
  });
  return attached;
}
