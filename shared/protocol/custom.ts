/** The wire format of a custom value: the name of its type, and bytes that only its plugin can interpret. */
import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";

export const CUSTOM_TAG = "PluginCustomValue";

export interface RawCustomValue {
  readonly name: string;
  readonly data: Uint8Array;
  /** For a handle, the token that identifies its object in this process. */
  readonly token: string | undefined;
}

export function readCustom(cursor: Cursor): RawCustomValue {
  const fields = cursor.take();
  const data = fields.field("data").binary();
  const isHandle = fields.optionalField("notify_on_drop")?.bool() === true;
  return { name: fields.field("name").key(), data, token: isHandle ? Buffer.from(data).toString() : undefined };
}

/** Writes a custom value. `content` is the packed data, or a string for the token of a handle. */
export function writeCustom(writer: Writer, name: string, content: Uint8Array | string): Writer {
  const isHandle = typeof content === "string";
  writer.map(4).string("type").string(CUSTOM_TAG).string("name").string(name);
  writer.string("data").binary(isHandle ? Buffer.from(content) : content);
  return writer.string("notify_on_drop").bool(isHandle);
}
