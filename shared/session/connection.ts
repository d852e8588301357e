import { Channel, type ChannelOptions } from "../codec/channel.ts";
import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Framer } from "../codec/framer.ts";
import { ProtocolError } from "../codec/token.ts";
import { sizeLimitError } from "../guard/limits.ts";
import { helloMessage, readEngineHello } from "../protocol/handshake.ts";
import { mayBeginAck } from "../protocol/incoming.ts";
import { heartbeat } from "../protocol/outgoing.ts";
import { OutputValidator } from "../protocol/output-validator.ts";
import type { BufferedWriter } from "../transport/buffered-writer.ts";
import type { Consumer, ReadPosition } from "../transport/pipe-reader.ts";
import { CLEANUP_TIMEOUT_MS } from "./running-handlers.ts";
import { Session, type SessionOptions } from "./session.ts";
import { WriteBatcher } from "./write-batcher.ts";

/** How long calls may go on once the input has ended. */
const DRAIN_TIMEOUT_MS = 500;

/** The engine sends even an oversized message without pausing. If one stalls for this long, its length was wrong. */
const STALL_TIMEOUT_MS = 500;

/** The two failures that a shell can cause just by exiting during a pipeline. */
export const INPUT_TRUNCATED = "the input ended in the middle of a message";
export const OUTPUT_CLOSED = "the output pipe was closed";

export interface ConnectionOptions
  extends Pick<ChannelOptions, "encoding" | "log">,
    Pick<SessionOptions, "service" | "clock" | "warn" | "warnAuthor" | "backtrace"> {
  readonly output: BufferedWriter;
  readonly supportsLocalSocket?: boolean;
  /** Lets the reader block while no call is running. See `PluginDefinition`. */
  readonly sleepsWhenIdle?: boolean;
  /** Called once, after all output has been written, with the reason if the connection failed. */
  readonly onEnd: (failure: string | undefined) => void;
}

/** Turns bytes into a `Session`: it handles the encoding, the handshake and shutdown. It does no I/O of its own. */
export class Connection implements Consumer {
  session: Session | undefined;
  isClosed = false;
  private readonly options: ConnectionOptions;
  private readonly channel: Channel;
  private readonly batcher: WriteBatcher;
  private sender = "the other side";
  private bytesRead = 0;
  private failure: string | undefined;
  private hasFinished = false;

  constructor(options: ConnectionOptions) {
    this.options = options;
    this.channel = new Channel({
      ...options,
      write: (bytes, isTransferred) => options.output.write(bytes, isTransferred),
      deliver: (frame, isOversized) => this.receive(frame, isOversized),
    });
    this.batcher = new WriteBatcher(this.channel.write, options.clock);
  }

  data(chunk: Uint8Array): void {
    if (this.isClosed) return;
    this.bytesRead += chunk.length;
    try {
      this.channel.reader.push(chunk);
      if (this.isDiscarding) this.watchForStall();
    } catch (error) {
      this.close((error as Error).message);
    }
  }

  end(): void {
    if (this.isDiscarding) this.close(sizeLimitError("A message").message);
    else if (this.channel.reader.partialMessage) this.close(INPUT_TRUNCATED);
    else if (!this.session) this.close();
    else {
      this.session.onInputEnd();
      this.options.clock.after(DRAIN_TIMEOUT_MS, () => this.close());
    }
  }

  position(): ReadPosition {
    const partial = this.channel.reader.partialMessage;
    if (!partial || this.isClosed) return "between";
    // An oversized message may never be completed, so it is read in the background with a timeout. That is safe only
    // while no call is running, since a busy handler would not see a Ctrl-C that is queued behind the message.
    const isUnflushed = this.isDiscarding ? !this.session?.hasCalls : mayBeginAck(partial);
    return isUnflushed ? "unflushed" : "inside";
  }

  isIdle(): boolean {
    if (!this.options.sleepsWhenIdle || this.isClosed || this.isDiscarding || this.session?.isIdle === false)
      return false;
    this.batcher.flush();
    return this.options.output.bufferedBytes === 0;
  }

  /**
   * Called while a handler blocks the event loop, when no timer can fire and the end of the input cannot be seen. If
   * the shell has exited, the write fails and closes the connection.
   */
  sendHeartbeat(): void {
    this.session?.interrupts.verifyInterrupt();
    this.batcher.append(heartbeat());
    this.batcher.flush();
  }

  /** Stops reading, cancels the open calls, and finishes once their handlers have had time to clean up. */
  close(failure?: string): void {
    const { output, clock } = this.options;
    if (this.isClosed) return;
    this.isClosed = true;
    this.failure = failure;
    this.session?.cancelAllCalls();
    if (!this.session || output.isLoopBlocked) this.finish();
    else clock.after(CLEANUP_TIMEOUT_MS, () => this.finish());
  }

  /** Every shutdown ends here: flushes the output, and then calls `onEnd`. */
  private finish(): void {
    const { output, onEnd } = this.options;
    if (this.hasFinished) return;
    this.isClosed = this.hasFinished = true;
    this.batcher.flush();
    if (output.bufferedBytes === 0) onEnd(this.failure);
    else void output.drained().then(() => onEnd(this.failure));
  }

  private get isDiscarding(): boolean {
    return this.channel.reader instanceof Framer && this.channel.reader.isDiscarding;
  }

  private watchForStall(): void {
    const { bytesRead } = this;
    if (this.position() !== "unflushed") return;
    this.options.clock.after(
      STALL_TIMEOUT_MS,
      () => bytesRead === this.bytesRead && this.close(sizeLimitError("A message").message),
    );
  }

  private receive(frame: Cursor, isOversized: boolean): void {
    try {
      if (this.session) this.session.receive(frame, isOversized);
      else this.handshake(frame);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new ProtocolError(`${this.sender} sent an invalid message: ${error.message}`);
    }
  }

  private handshake(frame: Cursor): void {
    const { batcher, options } = this;
    const { hello, release, dialect } = readEngineHello(frame, (rejection) => batcher.send(rejection));
    batcher.send(helloMessage(hello, { features: options.supportsLocalSocket ? [{ name: "LocalSocket" }] : [] }));
    batcher.flush();
    this.sender = `Nushell ${release}`;
    this.session = new Session({
      ...options,
      version: hello.version,
      release,
      dialect,
      validator: new OutputValidator(options.encoding),
      batcher,
      outputBuffer: options.output,
      onDone: () => this.finish(),
    });
  }
}
