/** Decides, line by line, what is prose. */
import type { Ruler } from "#text";
import { type BlockLine, BlockParser } from "./block-parser.ts";
import type { CommentSyntax } from "./detect-comments.ts";
import { type LineWithMargin, repeatedMarkers } from "./margin.ts";
import { hasAmbiguousStart, isAmbiguous, isStandalone, opensVerbatimBlock } from "./structure.ts";

export interface LineInfo {
  readonly line: LineWithMargin;
  /** The text after the margin. */
  readonly body: string;
  /** The display width of the margin. */
  readonly depth: number;
  /** Identifies the line's comment and repeated markers. All lines of a paragraph have the same key. */
  readonly prefixKey: string;
  readonly isItem: boolean;
}

export function describeLine(line: LineWithMargin, ruler: Ruler): LineInfo {
  const { size, markers, comment } = line.margin;
  const { plain } = line.text;
  return {
    line,
    body: plain.slice(size),
    depth: ruler.widest(plain.slice(0, size)),
    prefixKey: (comment?.prefixKey ?? "") + repeatedMarkers(line.margin).join(""),
    isItem: markers.some(({ continuation }) => continuation === undefined),
  };
}

/** Tracks code that is indented relative to the prose above it: by four after a blank line, or by two after a colon. */
class IndentedCodeTracker {
  private prose: LineInfo | undefined;
  private mayStart = false;
  private isOpen = false;

  contains(line: LineInfo): boolean {
    if (line.body === "") {
      this.mayStart = true;
      return false;
    }
    const { prose } = this;
    const isIndented =
      prose?.prefixKey === line.prefixKey && line.depth >= prose.depth + (prose.body.endsWith(":") ? 2 : 4);
    this.isOpen = isIndented && (this.isOpen || (this.mayStart && !line.isItem));
    if (this.isOpen) return true;
    this.prose = line;
    this.mayStart = line.body.endsWith(":");
    return false;
  }
}

/** Tracks YAML or TOML front matter, between two `---` or `+++` lines at the top of a page. */
class FrontMatterTracker {
  private count = 0;
  private rule: string | undefined;

  contains(plain: string): boolean {
    const count = this.count++;
    if (count === 0) this.rule = /^(?:---|\+\+\+) *$/.exec(plain)?.[0].trim();
    else if (count === 1 && !/^#|^\[|[:=]/.test(plain)) this.rule = undefined;
    const contains = this.rule !== undefined;
    if (contains && count > 0 && (plain.trimEnd() === this.rule || plain === "...")) this.rule = undefined;
    return contains;
  }
}

/** Whether a line of prose starts a paragraph or may continue the one above. */
export type ProseRole = "starts" | "continues";

export class ProseClassifier {
  private readonly comments: CommentSyntax;
  /** True for `--reflow`, which must not change meaning and so treats ambiguous lines as not prose. */
  private readonly isStrict: boolean;
  private readonly frontMatter = new FrontMatterTracker();
  private readonly code = new IndentedCodeTracker();
  private readonly document: BlockParser;
  /** The current comment, whose content is parsed as a document of its own. */
  private comment: { readonly prefixKey: string; readonly blocks: BlockParser } | undefined;
  private inVerbatimBlock = false;

  constructor(comments: CommentSyntax, isStrict: boolean) {
    this.comments = comments;
    this.isStrict = isStrict;
    this.document = new BlockParser(isStrict ? "markdown" : "plain");
  }

  /** Must be called with every line in order. Returns undefined for a line that is not prose. */
  classify(info: LineInfo): ProseRole | undefined {
    const { body, line } = info;
    if (this.frontMatter.contains(line.text.plain)) return undefined;
    const block = this.parseBlock(line);
    if (!block || block.role === "literal") return undefined;
    const { role } = block;
    const isReplPrompt = line.text.plain.endsWith(">>> ", line.margin.size) && info.prefixKey.endsWith(">>>");
    if (role !== "continues") this.inVerbatimBlock = this.isStrict && hasAmbiguousStart(body);
    this.inVerbatimBlock ||= isReplPrompt || opensVerbatimBlock(body);
    if (this.code.contains(info) || (role !== "starts" && role !== "continues")) return undefined;
    if (this.inVerbatimBlock || isStandalone(body)) return undefined;
    return this.isStrict && (isAmbiguous(body) || !hasRepeatableMargin(line, block)) ? undefined : role;
  }

  /** Parses the line as part of its comment, or else of the document. Returns undefined for source code. */
  private parseBlock({ text: { plain }, margin }: LineWithMargin): BlockLine | undefined {
    const { isStrict } = this;
    const { isSource } = this.comments;
    const { comment } = margin;
    const outer = this.document.read(plain);
    if (!comment || outer.role === "literal" || (isStrict && !(isSource && comment.isCertain))) {
      this.comment = undefined;
      return isStrict && (isSource || comment) ? undefined : outer;
    }
    const { prefixKey, end, hasCode } = comment;
    if (this.comment?.prefixKey !== prefixKey)
      this.comment = { prefixKey, blocks: new BlockParser(isStrict ? "comment" : "plain") };
    const hasMarker = /\S/.test(plain.charAt(end - 1));
    const block = this.comment.blocks.read(plain.slice(hasMarker && plain[end] === " " ? end + 1 : end));
    // A line with no space after its marker, such as `#include` or `//export`, may be a directive to a tool.
    const isDirective = (isStrict || plain[end - 1] !== "/") && hasMarker && /\S/.test(plain.charAt(end));
    return hasCode || isDirective ? undefined : block;
  }
}

/** Matches unusual spaces, and a list marker directly after `>`, where the quote would absorb one replacement space. */
const UNREPEATABLE = /[^\S \t]|>[^\s>]/;

/** Whether continuation lines can repeat the margin without changing its meaning. */
function hasRepeatableMargin({ text: { plain }, margin }: LineWithMargin, { quotes }: BlockLine): boolean {
  return repeatedMarkers(margin).length === quotes && !UNREPEATABLE.test(plain.slice(0, margin.size));
}
