/** Tracks the colours, attributes and hyperlink that are active at a point in a text. */

/**
 * The sequences that turn a style on: the hyperlink with its id and terminator, and then the attributes, grouped as they
 * were in the input. Its length is bounded by the number of slots, however many sequences produced it.
 */
export type TextStyle = string;

export const PLAIN: TextStyle = "";

/**
 * One SGR attribute, such as `38;5;208`. It replaces any attribute in the same `slot`. `group` identifies the escape
 * sequence that set it.
 */
interface Attribute {
  readonly slot: number;
  readonly text: string;
  readonly group: number;
}

const CSI = "\x1b[";
const SGR = /^(?:\x1b\[|\x9b)([\d;:]*)m$/;
const LINK = /^(?:\x1b\]|\x9d)8;[^;]*;/;

const FOREGROUND = 38;
const BACKGROUND = 48;
const UNDERLINE_COLOUR = 58;
const UNDERLINE = 4;
const UNKNOWN = -1;

/** The slots that each SGR reset code clears. */
const SLOTS_CLEARED_BY_CODE = new Map<number, readonly number[]>([
  [10, [11]],
  [22, [1, 2]],
  [23, [3, 20]],
  [24, [UNDERLINE]],
  [25, [5]],
  [27, [7]],
  [28, [8]],
  [29, [9]],
  [39, [FOREGROUND]],
  [49, [BACKGROUND]],
  [50, [26]],
  [54, [51, 52]],
  [55, [53]],
  [59, [UNDERLINE_COLOUR]],
  [65, [60, 61, 62, 63, 64]],
  [75, [73]],
]);

function slotOf(code: number): number {
  if ((code >= 30 && code <= 38) || (code >= 90 && code <= 97)) return FOREGROUND;
  if ((code >= 40 && code <= 48) || (code >= 100 && code <= 107)) return BACKGROUND;
  if (code >= 11 && code <= 19) return 11;
  if (code === 21) return UNDERLINE;
  if (code === 6 || code === 74) return code - 1;
  return code < 75 ? code : UNKNOWN;
}

function linkOf(style: TextStyle): string {
  const end = style.indexOf(CSI);
  return end < 0 ? style : style.slice(0, end);
}

export function closeStyle(style: TextStyle): string {
  if (style === PLAIN) return "";
  const link = linkOf(style);
  return (link.length < style.length ? "\x1b[0m" : "") + (link && `\x1b]8;;${terminatorOf(link)}`);
}

/** Returns the style after an escape sequence, or undefined if the sequence is not a style or hyperlink. */
export function styleAfter(style: TextStyle, sequence: string): TextStyle | undefined {
  const link = linkOf(style);
  const active = style.slice(link.length);
  const parameters = SGR.exec(sequence)?.[1];
  if (parameters === undefined) {
    const head = LINK.exec(sequence)?.[0];
    return head === undefined ? undefined : (sequence === head + terminatorOf(sequence) ? "" : sequence) + active;
  }
  const groups = active === "" ? [] : active.slice(CSI.length, -1).split(`m${CSI}`);
  groups.push(parameters);
  const attributes = groups.reduce(applyParameters, []);
  const parts = attributes.map(({ text, group }, i) => {
    return `${attributes[i - 1]?.group === group ? ";" : CSI}${text}${attributes[i + 1]?.group === group ? "" : "m"}`;
  });
  return link + parts.join("");
}

function terminatorOf(sequence: string): string {
  return sequence.slice(sequence.endsWith("\\") ? -2 : -1);
}

function applyParameters(before: Attribute[], list: string, group: number): Attribute[] {
  const parameters = list.split(";");
  let attributes = before;
  for (let at = 0; at < parameters.length; ) {
    const first = parameters[at] as string;
    const code = Number.parseInt(first, 10) || 0;
    // In the semicolon form, a colour's arguments look like separate attributes and must be consumed with it.
    const isColour = !first.includes(":") && (code === FOREGROUND || code === BACKGROUND || code === UNDERLINE_COLOUR);
    const mode = Number(parameters[at + 1]);
    const size = !isColour ? 1 : mode === 5 ? 3 : mode === 2 ? 5 : 2;
    const text = parameters.slice(at, at + size).join(";");
    at += size;

    const cleared = code === UNDERLINE && /^0*4:0+$/.test(text) ? [UNDERLINE] : SLOTS_CLEARED_BY_CODE.get(code);
    const slots = cleared ?? [slotOf(code)];
    attributes = code === 0 ? [] : attributes.filter(({ slot }) => !slots.includes(slot));
    if (code !== 0 && !cleared) attributes.push({ slot: slotOf(code), text, group });
  }
  return attributes;
}
