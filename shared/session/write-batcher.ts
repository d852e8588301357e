import type { Write } from "../codec/channel.ts";
import { Writer } from "../codec/writer.ts";
import type { OutputValidator } from "../protocol/output-validator.ts";
import type { Clock } from "../transport/clock.ts";
import type { HandleTable } from "./handle-table.ts";

const FLUSH_SIZE = 64 * 1024;

/** The parts of a session that its streams use. */
export interface StreamContext {
  readonly batcher: WriteBatcher;
  readonly validator: OutputValidator;
  readonly clock: Clock;
  readonly handles: HandleTable;
}

/** Collects outgoing messages until the next event-loop iteration, so that many small ones are sent in one write. */
export class WriteBatcher {
  private readonly write: Write;
  private readonly clock: Clock;
  private readonly pending = new Writer();
  private isFlushScheduled = false;

  constructor(write: Write, clock: Clock) {
    this.write = write;
    this.clock = clock;
  }

  /** A message may be appended in several parts, as long as there is no `await` between them. */
  append(bytes: Uint8Array, length: number = bytes.length, isTransferred = false): void {
    this.add(bytes, length, isTransferred);
    if (this.isFlushScheduled) return;
    this.isFlushScheduled = true;
    this.clock.after(0, () => {
      this.isFlushScheduled = false;
      this.flush();
    });
  }

  /** Appends a writer's bytes and takes ownership of them: the caller must not use the writer again. */
  send(message: Writer): void {
    this.append(message.bytes, message.length, true);
  }

  /** Like `send` for each part, followed by `flush`, but without scheduling a flush that would find nothing to write. */
  sendNow(parts: readonly Writer[]): void {
    for (const { bytes, length } of parts) this.add(bytes, length, true);
    this.flush();
  }

  flush(): void {
    if (this.pending.length === 0) return;
    const bytes = this.pending.view();
    this.pending.length = 0;
    this.write(bytes);
  }

  private add(bytes: Uint8Array, length: number, isTransferred: boolean): void {
    if (this.pending.length + length > FLUSH_SIZE) this.flush();
    if (length > FLUSH_SIZE) this.write(bytes.subarray(0, length), isTransferred);
    else this.pending.copy(bytes, 0, length);
  }
}
