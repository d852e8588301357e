/** Translates the messages of one direction. A message that cannot be translated fails only its own call or item. */
import { type Cursor, enterWithId, NuError, readId, streamMessage } from "#internal";
import { describeReleases, type Endpoint, type Endpoints, UNKNOWN_RELEASE_HELP } from "./endpoints.ts";
import { errorItem, errorReply, errorResponse, noSuggestionsReply } from "./messages.ts";
import type { Message } from "./peer.ts";
import { MessageEditor } from "./translation/message-editor.ts";
import { signaturesOnly, message as wholeMessage } from "./translation/messages.ts";
import { involvesUnknownRelease } from "./unknown-release.ts";

export class Relay {
  private readonly endpoints: Endpoints;
  private readonly sender: Endpoint;
  private readonly receiver: Endpoint;
  private readonly isSameRelease: boolean;
  /** The sender's streams whose header was rejected. The receiver would disconnect on an item of an unknown stream. */
  private readonly discardedStreams = new Set<number>();

  constructor(endpoints: Endpoints, sender: "engine" | "plugin") {
    const { engine, plugin } = endpoints;
    this.endpoints = endpoints;
    [this.sender, this.receiver] = sender === "engine" ? [engine, plugin] : [plugin, engine];
    this.isSameRelease = engine.dialect.minor === plugin.dialect.minor;
  }

  /** Returns whether the message was passed on. With a `failure`, it is rejected for that reason. */
  forward(message: Message, failure?: string): boolean {
    const { frame } = message;
    const { peer, dialect } = this.receiver;
    if (this.discardedStreams.size > 0 && this.isDiscarded(frame.fork())) return false;
    const editor = new MessageEditor(frame, this.sender.dialect, dialect);
    editor.error = failure;
    try {
      editor.apply(this.isSameRelease ? signaturesOnly : wholeMessage);
    } catch (error) {
      editor.fail(error instanceof RangeError ? "a value is nested too deeply" : (error as Error).message);
    }
    if (editor.error !== undefined) this.reject(frame.fork(), editor.error, editor.streamId);
    else if (editor.edited) peer.send(editor.result());
    else peer.forward(message);
    return editor.error === undefined;
  }

  private isDiscarded(frame: Cursor): boolean {
    const kind = frame.variant();
    if (kind === "End") return this.discardedStreams.delete(readId(frame));
    return kind === "Data" && this.discardedStreams.has(enterWithId(frame));
  }

  /** A call gets the error as its reply. A reply or a stream item is replaced by it. Any other message is dropped. */
  private reject(frame: Cursor, cause: string, streamId: number | undefined): void {
    const { sender, receiver } = this;
    const error = this.translationError(cause);
    const kind = frame.variant();
    if (kind === "Call") {
      const id = enterWithId(frame);
      // An error would interrupt the user's typing, so a failed completion just has no suggestions.
      sender.peer.send(frame.variant() === "GetCompletion" ? noSuggestionsReply(id) : errorReply(id, error));
    } else if (kind === "EngineCall") sender.peer.send(errorResponse(readId(frame.field("id")), error));
    else if (kind === "CallResponse") receiver.peer.send(errorReply(enterWithId(frame), error));
    else if (kind === "EngineCallResponse") receiver.peer.send(errorResponse(enterWithId(frame), error));
    else if (kind === "Data") receiver.peer.send(errorItem(enterWithId(frame), error));
    if (streamId === undefined) return;
    this.discardedStreams.add(streamId);
    sender.peer.send(streamMessage("Drop", streamId));
  }

  private translationError(cause: string): NuError {
    const { endpoints } = this;
    return new NuError(`Cannot translate a message: ${cause} (${describeReleases(endpoints)})`, {
      help: involvesUnknownRelease(endpoints)
        ? UNKNOWN_RELEASE_HELP
        : "Install a build of the plugin for this release of Nushell",
      code: "nu_evergreen::untranslatable",
    });
  }
}
