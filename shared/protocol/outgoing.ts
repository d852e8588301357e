/** Writes the messages that a plugin sends. A function named `…Prefix` writes everything that precedes a payload. */

import { Cursor } from "../codec/cursor.ts";
import { withField } from "../codec/with-field.ts";
import { Writer } from "../codec/writer.ts";
import type { Span } from "../value/error.ts";
import type { Suggestion } from "../value/signature.ts";

export type StreamKind = "list" | "Binary" | "String" | "Unknown";

export function replyPrefix(callId: number): Writer {
  return new Writer().variant("CallResponse").array(2).int(callId);
}

export function errorReplyPrefix(): Writer {
  return new Writer().variant("Error");
}

const VALUE_REPLY_PREFIX = new Writer().variant("PipelineData").variant("Value").array(2);
const NO_METADATA = new Writer().nil();

/** Returns the reply in several pieces, so that a large value is not copied. */
export function valueReply(value: Writer, metadata: Uint8Array | undefined): Writer[] {
  return [VALUE_REPLY_PREFIX, value, metadata ? new Writer().copy(metadata) : NO_METADATA];
}

export function streamReply(id: number, kind: StreamKind, span: Span, metadata: Uint8Array | undefined): Writer {
  return writeStreamHeader(new Writer().variant("PipelineData"), id, kind, span, metadata);
}

export function writeStreamHeader(
  header: Writer,
  id: number,
  kind: StreamKind,
  span: Span,
  metadata: Uint8Array | undefined,
): Writer {
  header.variant(kind === "list" ? "ListStream" : "ByteStream");
  if (kind === "list") header.map(3);
  else header.map(4).string("type").string(kind);
  return writeMetadata(header.string("id").int(id).string("span").span(span).string("metadata"), metadata);
}

function writeMetadata(writer: Writer, metadata: Uint8Array | undefined): Writer {
  return metadata ? writer.copy(metadata) : writer.nil();
}

/**
 * Returns the input's metadata with its content type replaced or cleared. The rest is kept because `save` uses the data
 * source to avoid overwriting the file that is being read.
 */
export function metadataFor(contentType: string | undefined, input: Cursor | undefined): Uint8Array | undefined {
  const inherited = input?.peek() === "map" ? input.fork() : undefined;
  if (!inherited && contentType === undefined) return undefined;
  // New metadata includes the keys that newer releases require. Older releases ignore them.
  const fields =
    inherited ?? Cursor.over(new Writer().plain({ data_source: "None", custom: {}, path_columns: [] }).view());
  return withField(
    fields,
    "content_type",
    typeof contentType === "string" ? new Writer().string(contentType) : new Writer().nil(),
  );
}

/** Returns the metadata without the file that the data came from, so that `save` may overwrite that file. */
export function withoutSource(metadata: Uint8Array | undefined): Uint8Array | undefined {
  return metadata && withField(Cursor.over(metadata), "data_source", new Writer().string("None"));
}

export function versionReply(version: string): Writer {
  return new Writer().plain({ Metadata: { version } });
}

/** If `suggestions` is undefined, the engine falls back to its own completions, such as file names. */
export function completionReply(suggestions: readonly Suggestion[] | undefined): Writer {
  const items =
    suggestions &&
    Array.from(suggestions, (suggestion) => {
      const { value, description } =
        typeof suggestion === "object" ? suggestion : { value: suggestion, description: undefined };
      return {
        value: String(value),
        description: description ? String(description) : undefined,
        append_whitespace: true,
      };
    });
  return new Writer().plain({ CompletionItems: items ?? null });
}

export function keepAliveOption(keep: boolean): Writer {
  return new Writer().plain({ Option: { GcDisabled: Boolean(keep) } });
}

export function streamMessage(name: "Ack" | "Drop" | "End", id: number): Uint8Array {
  return new Writer().variant(name).int(id).view();
}

/**
 * Returns an Ack for a nonexistent stream, which the engine ignores. Writing it detects whether the pipe is still open.
 */
export function heartbeat(): Uint8Array {
  return streamMessage("Ack", 2 ** 32 - 1);
}

export function itemPrefix(streamId: number, kind: StreamKind): Uint8Array {
  const data = new Writer().variant("Data").array(2).int(streamId);
  return data.variant(kind === "list" ? "List" : "Raw").view();
}

export function writeChunk(item: Writer, chunk: Uint8Array): Writer {
  return item.variant("Ok").binary(chunk);
}

export function failedChunkPrefix(): Writer {
  return new Writer().variant("Err");
}
