import type { Write } from "../codec/channel.ts";
import { Writer } from "../codec/writer.ts";
import type { OutputValidator } from "../protocol/output-validator.ts";
import type { Clock } from "../transport/clock.ts";
import type { HandleTable } from "./handle-table.ts";

const FLUSH_SIZE = 64 * 1024;

/** What a stream needs of its session. */
export interface StreamContext {
  readonly batcher: WriteBatcher;
  readonly validator: OutputValidator;
  readonly clock: Clock;
  readonly handles: HandleTable;
}

/** Gathers outgoing messages until the event loop turns, so that many small ones leave in one write. */
export class WriteBatcher {
  private readonly write: Write;
  private readonly clock: Clock;
  private readonly pending = new Writer();
  private scheduled = false;

  constructor(write: Write, clock: Clock) {
    this.write = write;
    this.clock = clock;
  }

  /** A message may be put in pieces, with no `await` between them. */
  append(bytes: Uint8Array, length: number = bytes.length, isGiven = false): void {
    if (this.pending.length + length > FLUSH_SIZE) this.flush();
    if (length > FLUSH_SIZE) {
      this.write(bytes.subarray(0, length), isGiven);
      return;
    }
    this.pending.copy(bytes, 0, length);
    if (this.scheduled) return;
    this.scheduled = true;
    this.clock.after(0, () => {
      this.scheduled = false;
      this.flush();
    });
  }

  /** Nothing may be written to it afterwards. */
  send(message: Writer): void {
    this.append(message.bytes, message.length, true);
  }

  flush(): void {
    if (this.pending.length === 0) return;
    const bytes = this.pending.view();
    this.pending.length = 0;
    this.write(bytes);
  }
}
