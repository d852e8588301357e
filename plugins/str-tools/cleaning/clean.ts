import { stripStyling } from "#text";
import { mapSlices } from "../string-builder.ts";
import { removeInvisible } from "./invisible.ts";
import { mapOutsideEscapes } from "./preserve-escapes.ts";
import { applyRedraws } from "./redraws.ts";

/** Control characters and truncated control sequences. Backspaces are removed later, because overstrikes need them. */
const CONTROLS = /(?:\x1b\[|\x9b)[0-?]*|[\p{Cc}--[\x08-\r\x85]]/gv;
const OTHER_LINE_BREAKS = /[\v\f\x85]/g;
const OTHER_SPACES = /[\p{Zs}--[ ]]/gv;

export function clean(text: string, redraws = false): string {
  const printed = mapOutsideEscapes(text, (segment) => segment.replace(CONTROLS, "").replace(OTHER_LINE_BREAKS, "\n"));
  const visible = redraws ? applyRedraws(printed) : stripStyling(printed);
  return removeInvisible(mapSlices(visible, (slice) => slice.replaceAll("\b", "").replace(OTHER_SPACES, " ")));
}
