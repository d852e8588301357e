import { type Cursor, type Dialect, enterWithId, NuError, readId, streamMessage } from "#internal";
import { failedAnswer, failedItem, failedReply, noOffers } from "./messages.ts";
import type { Message, Peer } from "./peer.ts";
import { MessageEditor } from "./translation/message-editor.ts";
import { isPlainTraffic, signaturesOnly, message as wholeMessage } from "./translation/messages.ts";

export interface Side {
  readonly peer: Peer;
  readonly release: string;
  readonly dialect: Dialect;
}

export interface Parties {
  readonly name: string;
  readonly engine: Side;
  readonly plugin: Side;
}

/** The messages that one side sends. */
export class Relay {
  private readonly parties: Parties;
  private readonly sender: Side;
  private readonly reader: Side;
  private readonly agree: boolean;
  /** The sender's streams whose announcement was not delivered. An item of one would be fatal to the reader. */
  private readonly muted = new Set<number>();

  constructor(parties: Parties, sender: "engine" | "plugin") {
    const { engine, plugin } = parties;
    this.parties = parties;
    [this.sender, this.reader] = sender === "engine" ? [engine, plugin] : [plugin, engine];
    this.agree = engine.dialect.minor === plugin.dialect.minor;
  }

  /** With a `fault`, it is refused for that. */
  pass(message: Message, fault?: string): void {
    const { frame } = message;
    if (this.muted.size > 0 && this.isMuted(frame.fork())) return;
    if (isPlainTraffic(frame)) {
      this.reader.peer.forward(message);
      return;
    }
    const editor = new MessageEditor(frame, this.sender.dialect, this.reader.dialect);
    editor.error = fault;
    try {
      editor.walk(this.agree ? signaturesOnly : wholeMessage);
    } catch (error) {
      editor.fail(error instanceof RangeError ? "a value is nested too deep" : (error as Error).message);
    }
    if (editor.error !== undefined) this.refuse(frame.fork(), editor.error, editor.streamId);
    else if (editor.edited) this.reader.peer.send(editor.result());
    else this.reader.peer.forward(message);
  }

  private isMuted(frame: Cursor): boolean {
    const kind = frame.variant();
    if (kind === "End") return this.muted.delete(readId(frame));
    return kind === "Data" && this.muted.has(enterWithId(frame));
  }

  /** A question is answered with the error, and an answer or an item is replaced by it. A notice is left out. */
  private refuse(frame: Cursor, cause: string, streamId: number | undefined): void {
    const { sender, reader } = this;
    const error = this.explain(cause);
    const kind = frame.variant();
    if (kind === "Call") {
      const id = enterWithId(frame);
      // Tab is no place for an error.
      sender.peer.send(frame.variant() === "GetCompletion" ? noOffers(id) : failedReply(id, error));
    } else if (kind === "EngineCall") sender.peer.send(failedAnswer(readId(frame.field("id")), error));
    else if (kind === "CallResponse") reader.peer.send(failedReply(enterWithId(frame), error));
    else if (kind === "EngineCallResponse") reader.peer.send(failedAnswer(enterWithId(frame), error));
    else if (kind === "Data") reader.peer.send(failedItem(enterWithId(frame), error));
    if (streamId === undefined) return;
    this.muted.add(streamId);
    sender.peer.send(streamMessage("Drop", streamId));
  }

  private explain(cause: string): NuError {
    const { name, engine, plugin } = this.parties;
    const pair = `the plugin ${name}, built for ${plugin.release}, and Nushell ${engine.release}`;
    return new NuError(`Cannot translate between ${pair}: ${cause}`, {
      help: "a build of the plugin for this release of Nushell needs no translating",
      code: "nu_evergreen::untranslatable",
    });
  }
}
