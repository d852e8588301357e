/** The bare error shape, which responses, error values and byte streams share. */

import { Cursor } from "../codec/cursor.ts";
import { withField } from "../codec/with-field.ts";
import { Writer } from "../codec/writer.ts";
import { NuError, type Span, UpstreamError } from "../value/error.ts";
import { isValidSpan } from "./output-validator.ts";
import { readError } from "./raw-value.ts";

/** Whatever the types say, each field may come from a library, and the engine takes only text. */
function text(field: unknown): string | undefined {
  return field === undefined || field === null ? undefined : String(field);
}

/** The engine's error as it came, with one more line of help. */
export function withHelp(error: UpstreamError, more: string): UpstreamError {
  if (error.help?.includes(more)) return error;
  const help = error.help ? `${error.help}\n${more}` : more;
  return readError(Cursor.over(withField(Cursor.over(error.bytes), "help", new Writer().string(help))));
}

/** An inner error points only where it says. */
export function writeError(writer: Writer, error: unknown, head: Span, isInner = false): Writer {
  if (error instanceof UpstreamError) return writer.copy(error.bytes);
  if (!(error instanceof NuError)) return writer.plain({ msg: String(error instanceof Error ? error.message : error) });
  const { message, label, help, code, at } = error;
  const { labels, url, inner } = error.extras;
  const isLabelled = at !== undefined || label !== undefined || (!isInner && labels.length === 0);
  const marks = [...(isLabelled ? [{ text: label ?? message, at }] : []), ...labels].map((mark) => {
    const { start, end } = isValidSpan(mark.at) ? mark.at : head;
    return { text: String(mark.text), span: { start, end } };
  });
  const fields = Object.entries({
    msg: String(message),
    labels: marks,
    help: text(help),
    code: text(code) ?? (isInner ? undefined : "nu_evergreen::error"),
    url: text(url),
  }).filter(([, field]) => field !== undefined);
  writer.map(fields.length + (inner.length > 0 ? 1 : 0));
  for (const [key, field] of fields) writer.string(key).plain(field);
  if (inner.length > 0) writer.string("inner").array(inner.length);
  for (const each of inner) writeError(writer, each, head, true);
  return writer;
}
