/**
 * Handles the messages that a plugin from before 0.97 does not know, and converts the stream headers of 0.93 to the
 * later format. Unlike the rest of the translation, this needs state from earlier messages.
 */
import {
  type Cursor,
  enterItem,
  enterWithId,
  payloadOf,
  readChunk,
  readId,
  readSpan,
  replyPrefix,
  type Span,
  streamMessage,
  Writer,
  warn,
  writeAll,
  ZERO_SPAN,
} from "#internal";
import type { Endpoints } from "../endpoints.ts";
import { predates } from "../legacy-releases.ts";
import type { Message } from "../peer.ts";
import { MessageEditor } from "../translation/message-editor.ts";

interface ExternalStream {
  readonly span: Span;
  readonly stdout?: { readonly id: number; readonly is_binary: boolean } | null;
  readonly stderr?: { readonly id: number } | null;
  readonly exit_code?: { readonly id: number } | null;
}

export class LegacyAdapter {
  private readonly endpoints: Endpoints;
  private readonly hasExternalStreams: boolean;
  /** The span of each call that has no reply yet. A list stream of 0.93 has no span, so it gets its call's. */
  private readonly heads = new Map<number, Span>();
  /** The stderr and exit-code streams of 0.93, which later releases lack, each with a function that prints an item. */
  private readonly sideStreams = new Map<number, (item: Cursor) => void>();

  constructor(endpoints: Endpoints) {
    this.endpoints = endpoints;
    this.hasExternalStreams = predates(endpoints.plugin.dialect, "byteStreams");
  }

  /** Returns true if the engine's message was handled here, because the plugin would exit on it. */
  intercept({ frame }: Message): boolean {
    const { engine, plugin } = this.endpoints;
    const cursor = frame.fork();
    const kind = cursor.variant();
    if (kind !== "Call") return kind === "Signal" && predates(plugin.dialect, "signals");
    const id = enterWithId(cursor);
    const call = cursor.variant();
    if (call === "Run" && this.hasExternalStreams) this.heads.set(id, readSpan(cursor.field("call").field("head")));
    if (call !== "Metadata" || !predates(plugin.dialect, "versionCall")) return false;
    engine.peer.send(
      replyPrefix(id)
        .plain({ Metadata: { version: null } })
        .view(),
    );
    return true;
  }

  /** Returns the message to relay in place of the plugin's, or undefined if it was handled here. */
  fromPlugin(message: Message): Message | undefined {
    if (!this.hasExternalStreams) return message;
    const cursor = message.frame.fork();
    const kind = cursor.variant();
    if (kind === "Data" || kind === "End") return this.consumeSideStream(kind, cursor) ? undefined : message;
    if (kind === "CallResponse") {
      const id = enterWithId(cursor);
      const head = this.heads.get(id);
      this.heads.delete(id);
      return cursor.variant() === "PipelineData" ? this.withNewHeader(message, cursor, head) : message;
    }
    const call = kind === "EngineCall" ? cursor.field("call") : undefined;
    if (call?.variant() !== "EvalClosure") return message;
    return this.withNewHeader(message, call.field("input"), this.heads.get(readId(cursor.field("context"))));
  }

  private withNewHeader(message: Message, header: Cursor, span: Span = ZERO_SPAN): Message {
    const payload = header.fork();
    const kind = payload.variant();
    if (kind !== "ListStream" && kind !== "ExternalStream") return message;
    const original = payload.plain() as object;
    const converted =
      kind === "ListStream" ? { ListStream: { span, ...original } } : this.byteStream(original as ExternalStream);
    const { peer, dialect } = this.endpoints.plugin;
    const editor = new MessageEditor(message.frame, dialect, dialect);
    editor.replace(header.at, payload.at, new Writer().plain(converted));
    return peer.encode(editor.result());
  }

  private byteStream({ span, stdout, stderr, exit_code: exitCode }: ExternalStream): unknown {
    if (stderr) this.sideStreams.set(stderr.id, (item) => writeAll(2, readChunk(item)));
    if (exitCode) {
      this.sideStreams.set(exitCode.id, (item) => {
        const code = payloadOf(item).int();
        // This is only a warning, because 0.93 also went on to use the output in a pipeline or a variable.
        if (code !== 0) warn(this.endpoints.name, `its output ended with exit code ${code}`);
      });
    }
    return stdout ? { ByteStream: { id: stdout.id, span, type: stdout.is_binary ? "Binary" : "Unknown" } } : "Empty";
  }

  private consumeSideStream(kind: "Data" | "End", cursor: Cursor): boolean {
    if (this.sideStreams.size === 0) return false;
    const id = kind === "Data" ? enterWithId(cursor) : readId(cursor);
    const print = this.sideStreams.get(id);
    if (!print) return false;
    this.endpoints.plugin.peer.send(streamMessage(kind === "Data" ? "Ack" : "Drop", id));
    if (kind === "End") return this.sideStreams.delete(id);
    try {
      enterItem(cursor);
      print(cursor);
    } catch (error) {
      warn(this.endpoints.name, (error as Error).message);
    }
    return true;
  }
}
