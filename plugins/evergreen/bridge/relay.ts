import { type Cursor, type Dialect, enterWithId, NuError, readId, streamMessage } from "#internal";
import { errorItem, errorReply, errorResponse, noSuggestionsReply } from "./messages.ts";
import type { Message, Peer } from "./peer.ts";
import { MessageEditor } from "./translation/message-editor.ts";
import { needsNoTranslation, signaturesOnly, message as wholeMessage } from "./translation/messages.ts";

export interface Endpoint {
  readonly peer: Peer;
  readonly release: string;
  readonly dialect: Dialect;
}

export interface Endpoints {
  readonly name: string;
  readonly engine: Endpoint;
  readonly plugin: Endpoint;
}

/** The messages that one side sends. */
export class Relay {
  private readonly endpoints: Endpoints;
  private readonly sender: Endpoint;
  private readonly receiver: Endpoint;
  private readonly isSameRelease: boolean;
  /** The sender's streams whose announcement was not delivered. An item of one would be fatal to the reader. */
  private readonly discardedStreams = new Set<number>();

  constructor(endpoints: Endpoints, sender: "engine" | "plugin") {
    const { engine, plugin } = endpoints;
    this.endpoints = endpoints;
    [this.sender, this.receiver] = sender === "engine" ? [engine, plugin] : [plugin, engine];
    this.isSameRelease = engine.dialect.minor === plugin.dialect.minor;
  }

  /** With a `fault`, it is refused for that. */
  forward(message: Message, fault?: string): void {
    const { frame } = message;
    if (this.discardedStreams.size > 0 && this.isDiscarded(frame.fork())) return;
    if (needsNoTranslation(frame)) {
      this.receiver.peer.forward(message);
      return;
    }
    const editor = new MessageEditor(frame, this.sender.dialect, this.receiver.dialect);
    editor.error = fault;
    try {
      editor.apply(this.isSameRelease ? signaturesOnly : wholeMessage);
    } catch (error) {
      editor.fail(error instanceof RangeError ? "a value is nested too deep" : (error as Error).message);
    }
    if (editor.error !== undefined) this.reject(frame.fork(), editor.error, editor.streamId);
    else if (editor.edited) this.receiver.peer.send(editor.result());
    else this.receiver.peer.forward(message);
  }

  private isDiscarded(frame: Cursor): boolean {
    const kind = frame.variant();
    if (kind === "End") return this.discardedStreams.delete(readId(frame));
    return kind === "Data" && this.discardedStreams.has(enterWithId(frame));
  }

  /** A question is answered with the error, and an answer or an item is replaced by it. A notice is left out. */
  private reject(frame: Cursor, cause: string, streamId: number | undefined): void {
    const { sender, receiver: reader } = this;
    const error = this.translationError(cause);
    const kind = frame.variant();
    if (kind === "Call") {
      const id = enterWithId(frame);
      // Tab is no place for an error.
      sender.peer.send(frame.variant() === "GetCompletion" ? noSuggestionsReply(id) : errorReply(id, error));
    } else if (kind === "EngineCall") sender.peer.send(errorResponse(readId(frame.field("id")), error));
    else if (kind === "CallResponse") reader.peer.send(errorReply(enterWithId(frame), error));
    else if (kind === "EngineCallResponse") reader.peer.send(errorResponse(enterWithId(frame), error));
    else if (kind === "Data") reader.peer.send(errorItem(enterWithId(frame), error));
    if (streamId === undefined) return;
    this.discardedStreams.add(streamId);
    sender.peer.send(streamMessage("Drop", streamId));
  }

  private translationError(cause: string): NuError {
    const { name, engine, plugin } = this.endpoints;
    const pair = `the plugin ${name}, built for ${plugin.release}, and Nushell ${engine.release}`;
    return new NuError(`Cannot translate between ${pair}: ${cause}`, {
      help: "a build of the plugin for this release of Nushell needs no translating",
      code: "nu_evergreen::untranslatable",
    });
  }
}
