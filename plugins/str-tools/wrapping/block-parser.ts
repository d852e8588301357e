/**
 * Parses enough of CommonMark's block structure to tell paragraphs from everything else. Markdown libraries need the
 * whole document and cannot be interrupted. This parser takes one line at a time, so it also works inside a comment.
 */

/**
 * In the `comment` and `plain` dialects, HTML tags such as Javadoc's `<p>` may be part of prose. `plain` also has no
 * indented code, because plain text such as a manual page can be indented by any amount.
 */
export type BlockDialect = "markdown" | "comment" | "plain";

export interface BlockLine {
  /**
   * `starts` and `continues` are paragraph lines. `indented` is indented code, and `literal` is fenced code or HTML.
   */
  readonly role: "starts" | "continues" | "indented" | "literal" | "other";
  /** How many of the line's `>` are markers, and not text. */
  readonly quotes: number;
}

const BLOCK_TAGS =
  "address article aside base basefont blockquote body caption center col colgroup dd details dialog dir div dl dt " +
  "fieldset figcaption figure footer form frame frameset h[1-6] head header hr html iframe legend li link main menu " +
  "menuitem nav noframes ol optgroup option p param search section summary table tbody td tfoot th thead title tr " +
  "track ul";
const RAW_TAGS = "pre|script|style|textarea";
const ATTRIBUTE = String.raw` +[a-z_:][\w.:-]*(?: *= *(?:[^ "'=<>\x60]+|'[^']*'|"[^"]*"))?`;

/** The start and end patterns of the HTML blocks that a blank line does not end. */
const RAW_HTML: readonly (readonly [RegExp, RegExp])[] = [
  [new RegExp(`^<(?:${RAW_TAGS})(?:[ >]|$)`, "i"), new RegExp(`</(?:${RAW_TAGS})>`, "i")],
  [/^<!--/, /-->/],
  [/^<\?/, /\?>/],
  [/^<!\[CDATA\[/, /\]\]>/],
  [/^<![a-z]/i, />/],
];
const BLOCK_TAG = new RegExp(`^</?(?:${BLOCK_TAGS.replaceAll(" ", "|")})(?:[ >]|/>|$)`, "i");
const LONE_TAG = new RegExp(String.raw`^(?:<[a-z][a-z\d-]*(?:${ATTRIBUTE})* *\/?>|<\/[a-z][a-z\d-]* *>) *$`, "i");

const BLANK = /^ *$/;
export const FENCE: RegExp = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const UNDERLINE = /^(?:=+|-+) *$/;
const HEADING_OR_RULE = /^(?:#{1,6}(?: |$)|- *- *-[- ]*$|\* *\* *\*[* ]*$|_ *_ *_[_ ]*$)/;
const ITEM = /^(?:[-*+]|(\d{1,9})[.)])(?= |$)/;

/** Markers nested deeper than this are treated as text, which bounds the work per line. */
const MAX_NESTING = 64;
const QUOTE = 0;

/** Whether a line that starts with this text opens an HTML block, and so ends the paragraph above it. */
export function opensHtml(text: string): boolean {
  return BLOCK_TAG.test(text) || RAW_HTML.some(([start]) => start.test(text));
}

/** No block starts with a letter. */
function mayBeMarkup(text: string): boolean {
  const lowerCase = text.charCodeAt(0) | 0x20;
  return lowerCase < 0x61 || lowerCase > 0x7a;
}

function indentOf(text: string): number {
  let size = 0;
  while (size < text.length && text.charCodeAt(size) === 0x20) size++;
  return size;
}

/** Tabs matter only among the markers and indentation, which lie within this many characters. */
const MAX_PREFIX_LENGTH = 1024;

function expandTabs(line: string): string {
  if (!line.includes("\t")) return line;
  let added = 0;
  const prefix = line.slice(0, MAX_PREFIX_LENGTH).replace(/\t/g, (_, at: number) => {
    const size = 4 - ((at + added) % 4);
    added += size - 1;
    return " ".repeat(size);
  });
  return prefix + line.slice(MAX_PREFIX_LENGTH);
}

function stripQuoteMarker(text: string): string {
  return text.slice(text[1] === " " ? 2 : 1);
}

export class BlockParser {
  private readonly dialect: BlockDialect;
  private readonly codeIndent: number;
  /** The open containers, outermost first. Each is `QUOTE` or the content indentation of a list item. */
  private readonly containers: number[] = [];
  private inParagraph = false;
  private inEmptyItem = false;
  /** Recognizes the last line of the open fenced code or HTML block. */
  private isClosingLine: ((text: string) => boolean) | undefined;
  /** The unparsed rest of the current line. `quotes` counts the quote markers consumed from it so far. */
  private rest = "";
  private quotes = 0;

  constructor(dialect: BlockDialect) {
    this.dialect = dialect;
    this.codeIndent = dialect === "plain" ? Number.POSITIVE_INFINITY : 4;
  }

  read(line: string): BlockLine {
    this.rest = expandTabs(line);
    this.quotes = 0;
    const role = this.classify(this.enterContainers());
    this.inParagraph = role === "starts" || role === "continues";
    return { role, quotes: this.quotes };
  }

  /** Consumes the markers of the open containers, and returns how many of them the line continues. */
  private enterContainers(): number {
    const { containers } = this;
    for (let index = 0; index < containers.length; index++) {
      const size = containers[index] as number;
      const indent = indentOf(this.rest);
      if (size === QUOTE) {
        if (indent >= this.codeIndent || this.rest[indent] !== ">") return index;
        this.rest = stripQuoteMarker(this.rest.slice(indent));
        this.quotes++;
      } else if (indent === this.rest.length) {
        if (this.inEmptyItem && index === containers.length - 1) return index;
      } else if (indent >= size) this.rest = this.rest.slice(size);
      else return index;
    }
    return containers.length;
  }

  private classify(entered: number): BlockLine["role"] {
    const { containers } = this;
    const isInside = entered === containers.length;
    if (this.isClosingLine && isInside) {
      if (this.isClosingLine(this.rest)) this.isClosingLine = undefined;
      return "literal";
    }
    this.isClosingLine = undefined;
    this.inEmptyItem = false;
    let depth = entered;
    while (depth < MAX_NESTING) {
      const size = this.openContainer(this.inParagraph && isInside);
      if (size === undefined) break;
      containers[depth++] = size;
      this.inParagraph = false;
    }
    const role = this.classifyLeaf(isInside);
    // A lazy continuation line omits its containers' markers, but does not close them.
    if (role !== "continues" && containers.length > depth) containers.length = depth;
    return role;
  }

  private openContainer(interrupts: boolean): number | undefined {
    const indent = indentOf(this.rest);
    const text = this.rest.slice(indent);
    if (indent >= this.codeIndent) return undefined;
    if (!mayBeMarkup(text)) return undefined;
    if (text[0] === ">") {
      this.rest = stripQuoteMarker(text);
      this.quotes++;
      this.inEmptyItem = false;
      return QUOTE;
    }
    const item = ITEM.exec(text);
    if (!item || HEADING_OR_RULE.test(text)) return undefined;
    const { 0: marker, 1: number = "1" } = item;
    const gap = indentOf(text.slice(marker.length));
    const isEmpty = marker.length + gap === text.length;
    if (interrupts && (isEmpty || Number(number) !== 1)) return undefined;
    const size = marker.length + (isEmpty || gap > this.codeIndent ? 1 : gap);
    this.rest = text.slice(size);
    this.inEmptyItem = isEmpty;
    return indent + size;
  }

  private classifyLeaf(isInside: boolean): BlockLine["role"] {
    const { inParagraph } = this;
    const indent = indentOf(this.rest);
    const text = this.rest.slice(indent);
    if (text === "") return "other";
    if (indent >= this.codeIndent) return inParagraph ? "continues" : "indented";
    if (!mayBeMarkup(text)) return inParagraph ? "continues" : "starts";
    if (HEADING_OR_RULE.test(text) || (inParagraph && isInside && UNDERLINE.test(text))) return "other";
    if (this.opensFence(text) || this.opensHtml(text)) return "literal";
    return inParagraph && !BLOCK_TAG.test(text) ? "continues" : "starts";
  }

  private opensFence(text: string): boolean {
    const fence = FENCE.exec(text)?.[0];
    // Outside Markdown, a row of tildes right under a line of text underlines a title.
    if (!fence || (this.dialect === "plain" && this.inParagraph && /^~{4,}$/.test(text))) return false;
    this.isClosingLine = (line) => {
      const trimmed = line.trim();
      return indentOf(line) < this.codeIndent && trimmed.startsWith(fence) && /^(?:`+|~+)$/.test(trimmed);
    };
    return true;
  }

  private opensHtml(text: string): boolean {
    if (text[0] !== "<") return false;
    const [, end] = RAW_HTML.find(([start]) => start.test(text)) ?? [];
    if (end) this.isClosingLine = end.test(text) ? undefined : (line) => end.test(line);
    else if (this.dialect !== "markdown") return false;
    else if (BLOCK_TAG.test(text) || (!this.inParagraph && LONE_TAG.test(text)))
      this.isClosingLine = (it) => BLANK.test(it);
    else return false;
    return true;
  }
}
