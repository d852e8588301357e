/** The headers of pipeline data that need no memory of earlier messages. `plugin.ts` has the others. */
import { type Cursor, contentTypeOf, metadataOf, readHeader, Writer } from "#internal";
import { type MessageEditor, rewrite, type Translator } from "../translation/message-editor.ts";
import { predates } from "./releases.ts";

/** The payload of a `Value` header, which on one side is a value alone and on the other a pair with metadata. */
export function valueHeader(cursor: Cursor, editor: MessageEditor, value: Translator): void {
  const isGaining = predates(editor.from, "metadata");
  const start = cursor.at;
  if (!isGaining) cursor.array();
  editor.replace(start, cursor.at, isGaining ? new Writer().array(2) : new Writer());
  value(cursor, editor);
  const end = cursor.at;
  if (!isGaining) cursor.skip();
  editor.replace(end, cursor.at, isGaining ? new Writer().nil() : new Writer());
}

/**
 * A whole `ByteStream` header, for a plugin of 0.93. That takes the line breaks off the end of a program's output, but
 * not of a file's or a download's. The header does not name a program, so that is bytes of which nothing else is known.
 */
export function externalStream(cursor: Cursor, editor: MessageEditor): void {
  rewrite(cursor, editor, (part) => {
    const header = readHeader(part);
    const { streamId, span, bytesType } = header;
    const metadata = metadataOf(header);
    const hasSource = metadata?.peek() === "map" && metadata.field("data_source").variant() !== "None";
    editor.streamId = streamId;
    return new Writer().variant("ExternalStream").plain({
      span,
      stdout: { id: streamId, is_binary: bytesType === "Binary", known_size: null },
      stderr: null,
      exit_code: null,
      trim_end_newline: bytesType === "Unknown" && !hasSource && contentTypeOf(header) === undefined,
    });
  });
}
