/** Writes errors in the wire format that replies, error values and byte streams share (`LabeledError`). */

import { Cursor } from "../codec/cursor.ts";
import { withField } from "../codec/with-field.ts";
import { Writer } from "../codec/writer.ts";
import { NuError, type Span, UpstreamError } from "../value/error.ts";
import { messageOf } from "../value/thrown.ts";
import { isValidSpan } from "./output-validator.ts";
import { readError } from "./raw-value.ts";

/** Converts an error field to a string. A library may put any type there, and the engine accepts only strings. */
function toOptionalString(field: unknown): string | undefined {
  return field === undefined || field === null ? undefined : String(field);
}

/** Returns a copy of an engine error with one more line of help. Its other fields are unchanged. */
export function withHelp(error: UpstreamError, extraHelp: string): UpstreamError {
  if (error.help?.includes(extraHelp)) return error;
  const help = error.help ? `${error.help}\n${extraHelp}` : extraHelp;
  return readError(Cursor.over(withField(Cursor.over(error.bytes), "help", new Writer().string(help))));
}

/** Writes an error. A label without a valid span points at `head`. An inner error gets no default label or code. */
export function writeError(writer: Writer, error: unknown, head: Span, isInner = false): Writer {
  if (error instanceof UpstreamError) return writer.copy(error.bytes);
  if (!(error instanceof NuError)) return writer.plain({ msg: messageOf(error) ?? String(error) });
  const { message, label, help, code, at } = error;
  const { labels, url, inner } = error.extras;
  const hasPrimaryLabel = at !== undefined || label !== undefined || (!isInner && labels.length === 0);
  const wireLabels = [...(hasPrimaryLabel ? [{ text: label ?? message, at }] : []), ...labels].map((entry) => {
    const { start, end } = isValidSpan(entry.at) ? entry.at : head;
    return { text: String(entry.text), span: { start, end } };
  });
  const fields = Object.entries({
    msg: String(message),
    labels: wireLabels,
    help: toOptionalString(help),
    code: toOptionalString(code) ?? (isInner ? undefined : "nu_evergreen::error"),
    url: toOptionalString(url),
  }).filter(([, field]) => field !== undefined);
  writer.map(fields.length + (inner.length > 0 ? 1 : 0));
  for (const [key, field] of fields) writer.string(key).plain(field);
  if (inner.length > 0) writer.string("inner").array(inner.length);
  for (const innerError of inner) writeError(writer, innerError, head, true);
  return writer;
}
