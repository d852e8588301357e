import { Channel, type ChannelOptions } from "../codec/channel.ts";
import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Framer } from "../codec/framer.ts";
import { ProtocolError } from "../codec/token.ts";
import { tooLarge } from "../guard/limits.ts";
import { dialectOf, helloReply, readHello, releaseOf, tooOldMessage } from "../protocol/handshake.ts";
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

/** An engine sends an oversized message without a break. If it stalls, its length was a lie. */
const STALL_MS = 500;

export interface ConnectionOptions
  extends Pick<ChannelOptions, "encoding" | "log">,
    Pick<SessionOptions, "service" | "clock" | "warn" | "warnAuthor" | "backtrace"> {
  readonly output: BufferedWriter;
  readonly supportsLocalSocket?: boolean;
  readonly sleepsWhenIdle?: boolean;
  /** Runs once, when all is said and written, with what went wrong if anything did. */
  readonly onEnd: (fault: string | undefined) => void;
}

/** From bytes to a session: the encoding, the handshake, and every way to end. It has no I/O or clock of its own. */
export class Connection implements Consumer {
  session: Session | undefined;
  isClosed = false;
  private readonly options: ConnectionOptions;
  private readonly channel: Channel;
  private readonly outbox: WriteBatcher;
  private sender = "the other side";
  private bytesRead = 0;
  private fault: string | undefined;
  private hasLeft = false;

  constructor(options: ConnectionOptions) {
    this.options = options;
    this.channel = new Channel({
      ...options,
      write: (bytes, isGiven) => options.output.write(bytes, isGiven),
      deliver: (frame, isOversized) => this.receive(frame, isOversized),
    });
    this.outbox = new WriteBatcher(this.channel.write, options.clock);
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
    if (this.isDiscarding) this.close(tooLarge("A message").message);
    else if (this.channel.reader.partialMessage) this.close("the input ended in the middle of a message");
    else if (!this.session) this.close();
    else {
      this.session.onInputEnd();
      this.options.clock.after(DRAIN_TIMEOUT_MS, () => this.close());
    }
  }

  position(): ReadPosition {
    const begun = this.channel.reader.partialMessage;
    if (!begun || this.isClosed) return "between";
    // While no call could miss Ctrl-C by it, an oversized message is waited for in the background, against the clock.
    const isHeld = this.isDiscarding ? !this.session?.hasCalls : mayBeginAck(begun);
    return isHeld ? "held" : "inside";
  }

  isIdle(): boolean {
    if (!this.options.sleepsWhenIdle || this.isClosed || this.isDiscarding || this.session?.isIdle === false)
      return false;
    this.outbox.flush();
    return this.options.output.bufferedBytes === 0;
  }

  /** For a thread that is too busy to run a timer, or to see the end of its input. Writing fails if the shell is gone. */
  sendHeartbeat(): void {
    this.session?.interrupts.verifyInterrupt();
    this.outbox.append(heartbeat());
    this.outbox.flush();
  }

  /** Reads no more, and leaves once the handlers have had a moment to close what they hold. */
  close(fault?: string): void {
    const { output: outlet, clock } = this.options;
    if (this.isClosed) return;
    this.isClosed = true;
    this.fault = fault;
    this.session?.cancelAllCalls();
    if (!this.session || outlet.isLoopBlocked) this.leave();
    else clock.after(CLEANUP_TIMEOUT_MS, () => this.leave());
  }

  /** The one way out. */
  private leave(): void {
    const { output: outlet, onEnd } = this.options;
    if (this.hasLeft) return;
    this.isClosed = this.hasLeft = true;
    this.outbox.flush();
    if (outlet.bufferedBytes === 0) onEnd(this.fault);
    else void outlet.drained().then(() => onEnd(this.fault));
  }

  private get isDiscarding(): boolean {
    return this.channel.reader instanceof Framer && this.channel.reader.isDiscarding;
  }

  private watchForStall(): void {
    const { bytesRead } = this;
    if (this.position() !== "held") return;
    this.options.clock.after(STALL_MS, () => bytesRead === this.bytesRead && this.close(tooLarge("A message").message));
  }

  private receive(frame: Cursor, isOversized: boolean): void {
    try {
      if (this.session) this.session.receive(frame, isOversized);
      else this.handshake(frame);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new ProtocolError(`${this.sender} sent a message that makes no sense: ${error.message}`);
    }
  }

  private handshake(frame: Cursor): void {
    const { outbox, options } = this;
    const hello = readHello(frame);
    const dialect = dialectOf(hello);
    const release = releaseOf(hello);
    outbox.send(helloReply(hello, { features: options.supportsLocalSocket ? [{ name: "LocalSocket" }] : [] }));
    outbox.flush();
    if (!dialect) throw new ProtocolError(tooOldMessage(hello));
    this.sender = `Nushell ${release}`;
    this.session = new Session({
      ...options,
      version: hello.version,
      release,
      dialect,
      validator: new OutputValidator(options.encoding),
      batcher: outbox,
      backlog: options.output,
      onDone: () => this.leave(),
    });
  }
}
