import { Channel, type ChannelOptions } from "../codec/channel.ts";
import { type Cursor, NotUnderstood } from "../codec/cursor.ts";
import type { FrameNote } from "../codec/framer.ts";
import { BrokenStream } from "../codec/token.ts";
import { Gate } from "../protocol/gate.ts";
import { dialectOf, helloFor, readGreeting, releaseOf, tooOld } from "../protocol/hello.ts";
import { Outbox } from "./outbox.ts";
import { type Service, Session } from "./session.ts";

export interface ConnectionOptions extends Omit<ChannelOptions, "deliver"> {
  readonly service: Service;
  readonly offersSocket?: boolean;
  readonly warn: (message: string) => void;
  readonly onDone: () => void;
}

/** From bytes to a session: the encoding, then the handshake. It does no I/O of its own, and throws what is fatal. */
export class Connection {
  readonly channel: Channel;
  session: Session | undefined;
  private readonly options: ConnectionOptions;
  readonly outbox: Outbox;
  private release = "";

  constructor(options: ConnectionOptions) {
    this.options = options;
    this.channel = new Channel({ ...options, deliver: (frame, note) => this.receive(frame, note) });
    this.outbox = new Outbox(this.channel.write);
  }

  private receive(frame: Cursor, note: FrameNote): void {
    try {
      if (this.session) this.session.receive(frame, note);
      else this.greet(frame);
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      const sender = this.session ? `Nushell ${this.release}` : "the other side";
      throw new BrokenStream(`${sender} sent a message that makes no sense: ${error.message}`);
    }
  }

  private greet(frame: Cursor): void {
    const { outbox } = this;
    const hello = readGreeting(frame);
    const dialect = dialectOf(hello);
    this.release = releaseOf(hello);
    outbox.send(helloFor(hello, { features: this.options.offersSocket ? [{ name: "LocalSocket" }] : [] }));
    outbox.flush();
    if (!dialect) throw new BrokenStream(tooOld(hello));
    this.session = new Session({
      ...this.options,
      outbox,
      dialect,
      release: this.release,
      gate: new Gate(this.options.encoding),
    });
  }
}
