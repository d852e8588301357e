/** Converts the legacy pipeline headers that need no state from earlier messages. `legacy/adapter.ts` converts the others. */
import { type Cursor, readContentType, readHeader, readMetadata, Writer } from "#internal";
import { predates } from "../legacy-releases.ts";
import { type MessageEditor, rewrite, type Translator } from "./message-editor.ts";

/** Translates the payload of a `Value` header: a value alone before 0.97, and since then a pair with metadata. */
export function valueHeader(cursor: Cursor, editor: MessageEditor, value: Translator): void {
  const addsMetadata = predates(editor.from, "metadata");
  const start = cursor.at;
  if (!addsMetadata) cursor.array();
  editor.replace(start, cursor.at, addsMetadata ? new Writer().array(2) : new Writer());
  value(cursor, editor);
  const end = cursor.at;
  if (!addsMetadata) cursor.skip();
  editor.replace(end, cursor.at, addsMetadata ? new Writer().nil() : new Writer());
}

/**
 * Converts a `ByteStream` header to the `ExternalStream` of 0.93. That release trims trailing line breaks from a
 * program's output, but not from a file or a download. The header does not say whether a program wrote the bytes, so
 * bytes with no type, source or content type are assumed to be a program's.
 */
export function externalStream(cursor: Cursor, editor: MessageEditor): void {
  rewrite(cursor, editor, (part) => {
    const header = readHeader(part);
    const { streamId, span, bytesType } = header;
    const metadata = readMetadata(header);
    const hasSource = metadata?.peek() === "map" && metadata.field("data_source").variant() !== "None";
    editor.streamId = streamId;
    return new Writer().variant("ExternalStream").plain({
      span,
      stdout: { id: streamId, is_binary: bytesType === "Binary", known_size: null },
      stderr: null,
      exit_code: null,
      trim_end_newline: bytesType === "Unknown" && !hasSource && readContentType(header) === undefined,
    });
  });
}
