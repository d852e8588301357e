import { inSlices, Output } from "../output.ts";

let decode: typeof import("entities/decode").decodeHTMLAttribute | undefined;
let encode: typeof import("entities/escape").escapeUTF8 | undefined;

const SLICE = 1 << 16;

/** By HTML's rules for an attribute, which spare the `&copy=2` of a URL. In slices, so that Ctrl-C gets its turn. */
export function unescapeHtml(text: string): string {
  decode ??= (require("entities/decode") as typeof import("entities/decode")).decodeHTMLAttribute;
  const output = new Output();
  for (let at = 0; at < text.length; ) {
    const next = text.indexOf("&", at + SLICE);
    const end = next < 0 ? text.length : next;
    output.add(decode(text.slice(at, end)));
    at = end;
  }
  return output.toString();
}

/** Only the five characters that have a meaning in HTML or XML. */
export function escapeHtml(text: string): string {
  encode ??= (require("entities/escape") as typeof import("entities/escape")).escapeUTF8;
  return inSlices(text, encode);
}
