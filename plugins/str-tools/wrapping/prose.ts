/** Decides, line by line, what is prose. */
import type { Ruler } from "#text";
import type { Comments } from "./comments.ts";
import { type MarkedLine, repeatedMarkers } from "./margin.ts";
import { type Block, Blocks } from "./markdown.ts";
import { isDoubtful, opensPassage, standsAlone, startsInDoubt } from "./structure.ts";

export interface Reading {
  readonly line: MarkedLine;
  /** The text after the margin. */
  readonly body: string;
  /** The display width of the margin. */
  readonly depth: number;
  /** Identifies the line's comment and repeated markers. All lines of a paragraph have the same key. */
  readonly leader: string;
  readonly isItem: boolean;
}

export function read(line: MarkedLine, ruler: Ruler): Reading {
  const { size, markers, comment } = line.margin;
  const { plain } = line.text;
  return {
    line,
    body: plain.slice(size),
    depth: ruler.widest(plain.slice(0, size)),
    leader: (comment?.leader ?? "") + repeatedMarkers(line.margin).join(""),
    isItem: markers.some(({ later }) => later === undefined),
  };
}

/** Tracks code that is indented relative to the prose above it: by four after a blank line, or by two after a colon. */
class SetInCode {
  private prose: Reading | undefined;
  private mayStart = false;
  private isOpen = false;

  holds(line: Reading): boolean {
    if (line.body === "") {
      this.mayStart = true;
      return false;
    }
    const { prose } = this;
    const isSetIn = prose?.leader === line.leader && line.depth >= prose.depth + (prose.body.endsWith(":") ? 2 : 4);
    this.isOpen = isSetIn && (this.isOpen || (this.mayStart && !line.isItem));
    if (this.isOpen) return true;
    this.prose = line;
    this.mayStart = line.body.endsWith(":");
    return false;
  }
}

/** Tracks YAML or TOML front matter, between two `---` or `+++` lines at the top of a page. */
class FrontMatter {
  private count = 0;
  private rule: string | undefined;

  holds(plain: string): boolean {
    const count = this.count++;
    if (count === 0) this.rule = /^(?:---|\+\+\+) *$/.exec(plain)?.[0].trim();
    else if (count === 1 && !/^#|^\[|[:=]/.test(plain)) this.rule = undefined;
    const holds = this.rule !== undefined;
    if (holds && count > 0 && (plain.trimEnd() === this.rule || plain === "...")) this.rule = undefined;
    return holds;
  }
}

/** Whether a line of prose starts a paragraph or may continue the one above. */
export type Prose = "starts" | "continues";

export class ProseFinder {
  private readonly comments: Comments;
  /** True for `--reflow`, which must not change meaning and so treats ambiguous lines as not prose. */
  private readonly strict: boolean;
  private readonly frontMatter = new FrontMatter();
  private readonly code = new SetInCode();
  private readonly document: Blocks;
  /** The current comment, whose content is parsed as a document of its own. */
  private comment: { readonly leader: string; readonly blocks: Blocks } | undefined;
  private inPassage = false;

  constructor(comments: Comments, strict: boolean) {
    this.comments = comments;
    this.strict = strict;
    this.document = new Blocks(strict ? "markdown" : "plain");
  }

  /** Must be called with every line in order. Returns undefined for a line that is not prose. */
  find(reading: Reading): Prose | undefined {
    const { body, line } = reading;
    if (this.frontMatter.holds(line.text.plain)) return undefined;
    const block = this.blockOf(line);
    if (!block || block.role === "literal") return undefined;
    const { role } = block;
    const isSession = line.text.plain.endsWith(">>> ", line.margin.size) && reading.leader.endsWith(">>>");
    if (role !== "continues") this.inPassage = this.strict && startsInDoubt(body);
    this.inPassage ||= isSession || opensPassage(body);
    if (this.code.holds(reading) || (role !== "starts" && role !== "continues")) return undefined;
    if (this.inPassage || standsAlone(body)) return undefined;
    return this.strict && (isDoubtful(body) || !hasPlainMargin(line, block)) ? undefined : role;
  }

  /** Parses the line as part of its comment, or else of the document. Returns undefined for source code. */
  private blockOf({ text: { plain }, margin }: MarkedLine): Block | undefined {
    const { strict } = this;
    const { isSource } = this.comments;
    const { comment } = margin;
    const outer = this.document.read(plain);
    if (!comment || outer.role === "literal" || (strict && !(isSource && comment.isCertain))) {
      this.comment = undefined;
      return strict && (isSource || comment) ? undefined : outer;
    }
    const { leader, end, hasCode } = comment;
    if (this.comment?.leader !== leader) this.comment = { leader, blocks: new Blocks(strict ? "comment" : "plain") };
    const hasMarker = /\S/.test(plain.charAt(end - 1));
    const block = this.comment.blocks.read(plain.slice(hasMarker && plain[end] === " " ? end + 1 : end));
    // A line with no space after its marker, such as `#include` or `//export`, may be a directive to a tool.
    const isOrder = (strict || plain[end - 1] !== "/") && hasMarker && /\S/.test(plain.charAt(end));
    return hasCode || isOrder ? undefined : block;
  }
}

/** Matches unusual spaces, and a list marker directly after `>`, where the quote would absorb one replacement space. */
const UNREPEATABLE = /[^\S \t]|>[^\s>]/;

/** Whether continuation lines can repeat the margin without changing its meaning. */
function hasPlainMargin({ text: { plain }, margin }: MarkedLine, { quotes }: Block): boolean {
  return repeatedMarkers(margin).length === quotes && !UNREPEATABLE.test(plain.slice(0, margin.size));
}
