import { mapSlices, StringBuilder } from "../string-builder.ts";

let decode: typeof import("entities/decode").decodeHTMLAttribute | undefined;
let encode: typeof import("entities/escape").escapeUTF8 | undefined;

const SLICE_SIZE = 1 << 16;

/**
 * Decodes by HTML's rules for attributes, which leave the `&copy=2` of a URL alone. Works in slices to allow Ctrl-C.
 */
export function unescapeHtml(text: string): string {
  decode ??= (require("entities/decode") as typeof import("entities/decode")).decodeHTMLAttribute;
  const output = new StringBuilder();
  for (let at = 0; at < text.length; ) {
    const next = text.indexOf("&", at + SLICE_SIZE);
    const end = next < 0 ? text.length : next;
    output.add(decode(text.slice(at, end)));
    at = end;
  }
  return output.toString();
}

/** Encodes only the five characters that are special in HTML or XML. */
export function escapeHtml(text: string): string {
  encode ??= (require("entities/escape") as typeof import("entities/escape")).escapeUTF8;
  return mapSlices(text, encode);
}
