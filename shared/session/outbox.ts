import { Writer } from "../codec/writer.ts";

const FLUSH_SIZE = 64 * 1024;

/** Gathers outgoing messages, so that all that one read gave rise to leaves in one write. */
export class Outbox {
  private readonly write: (bytes: Uint8Array) => void;
  private readonly pending = new Writer();
  private scheduled = false;

  constructor(write: (bytes: Uint8Array) => void) {
    this.write = write;
  }

  /** A message may be put in pieces, with no `await` between them. */
  put(bytes: Uint8Array, length: number = bytes.length): void {
    if (this.pending.length + length > FLUSH_SIZE) this.flush();
    if (length > FLUSH_SIZE) {
      this.write(bytes.subarray(0, length));
      return;
    }
    this.pending.copy(bytes, 0, length);
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      this.flush();
    });
  }

  send(message: Writer): void {
    this.put(message.bytes, message.length);
  }

  flush(): void {
    if (this.pending.length === 0) return;
    this.write(this.pending.view());
    this.pending.length = 0;
  }
}
