import { plainOf } from "#text";
import { inSlices } from "../output.ts";
import { withoutHidden } from "./hidden.ts";
import { afterRedraws } from "./redraws.ts";
import { outsideEscapes } from "./rewrite.ts";

/** Control characters and truncated control sequences. Backspaces are removed later, because overstrikes need them. */
const UNWANTED = /(?:\x1b\[|\x9b)[0-?]*|[\p{Cc}--[\x08-\r\x85]]/gv;
const NEW_LINE = /[\v\f\x85]/g;
const ODD_SPACE = /[\p{Zs}--[ ]]/gv;

export function clean(text: string, redraws = false): string {
  const printed = outsideEscapes(text, (stretch) => stretch.replace(UNWANTED, "").replace(NEW_LINE, "\n"));
  const visible = redraws ? afterRedraws(printed) : plainOf(printed);
  return withoutHidden(inSlices(visible, (slice) => slice.replaceAll("\b", "").replace(ODD_SPACE, " ")));
}
