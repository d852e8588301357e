/** Decides, line by line, what is prose. */
import type { WidthMeasurer } from "#text";
import { type BlockLine, BlockParser, FENCE } from "./block-parser.ts";
import { FenceTracker } from "./fences.ts";
import type { LineWithMargin } from "./margin.ts";
import { hasAmbiguousStart, isAmbiguous, isField, isStandalone, opensVerbatimBlock, startsEntry } from "./structure.ts";
import type { TextSyntax } from "./syntax.ts";

export interface LineInfo {
  readonly line: LineWithMargin;
  /** The text after the margin. */
  readonly body: string;
  /** The display width of the margin. */
  readonly depth: number;
  /** Identifies the line's comment and repeated markers. All lines of a paragraph have the same key. */
  readonly prefixKey: string;
  readonly isItem: boolean;
  /** Whether the line starts with a label, tag or field. */
  readonly isEntry: boolean;
  /** Whether the line starts a docstring field. In Markdown, `:tea:` is an emoji instead. */
  readonly isField: boolean;
}

export function describeLine(line: LineWithMargin, syntax: TextSyntax, measurer: WidthMeasurer): LineInfo {
  const { size, comment, repeated, hasListMarker } = line.margin;
  const { plain } = line.text;
  const body = plain.slice(size);
  const isEntry = startsEntry(body, comment !== undefined);
  return {
    line,
    body,
    depth: size && measurer.maxLineWidth(plain.slice(0, size)),
    prefixKey: (comment?.prefixKey ?? "") + (repeated.length > 0 ? repeated.join("") : ""),
    isItem: hasListMarker,
    isEntry,
    isField: isEntry && syntax.kind !== "markdown" && isField(body),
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

/**
 * A line of prose either `starts` a paragraph or `continues` the one above. A `verbatim` line, such as code, is copied
 * byte for byte by `--reflow`. Any `other` line, such as a heading, is never joined.
 */
export type LineRole = "starts" | "continues" | "verbatim" | "other";

export class ProseClassifier {
  private readonly syntax: TextSyntax;
  /** True for `--reflow`, which must not change meaning and so treats ambiguous lines as not prose. */
  private readonly isStrict: boolean;
  private readonly frontMatter = new FrontMatterTracker();
  private readonly fences = new FenceTracker(FENCE);
  private readonly code = new IndentedCodeTracker();
  private readonly document: BlockParser;
  /** The current comment, whose content is parsed as a document of its own. */
  private comment: { readonly prefixKey: string; readonly blocks: BlockParser } | undefined;
  private inVerbatimBlock = false;

  constructor(syntax: TextSyntax, isStrict: boolean) {
    this.syntax = syntax;
    this.isStrict = isStrict;
    this.document = new BlockParser(isStrict ? "markdown" : "plain");
  }

  /** Must be called with every line in order. */
  classify(info: LineInfo): LineRole {
    const { body, line } = info;
    const { syntax } = this;
    const { plain } = line.text;
    const mayHaveFrontMatter = syntax.kind === "guessed" || syntax.kind === "markdown";
    if (mayHaveFrontMatter && this.frontMatter.contains(plain)) return "verbatim";
    const fenceAt = line.margin.comment ? 0 : line.margin.size;
    const isFenced = this.isStrict && !syntax.isSource && this.fences.contains(plain, fenceAt);
    // To the block parser, a blank line would end the HTML block around the fence, and the closing fence would open one.
    if (isFenced && plain.trim() === "") return "verbatim";
    const isVerbatim = isFenced || (syntax.isVerbatim?.(line) ?? false);
    const block = this.parseBlock(line);
    if (isVerbatim || block?.role === "literal") return "verbatim";
    if (!block) return syntax.isSource ? "verbatim" : "other";
    const { role } = block;
    const isReplPrompt = info.prefixKey.endsWith(">>>") && plain.endsWith(">>> ", line.margin.size);
    if (role !== "continues") this.inVerbatimBlock = this.isStrict && hasAmbiguousStart(body);
    this.inVerbatimBlock ||= isReplPrompt || opensVerbatimBlock(body);
    if (this.code.contains(info) || role === "indented") return "verbatim";
    if (this.inVerbatimBlock || isStandalone(body)) return "other";
    return this.isStrict && (isAmbiguous(body) || !hasRepeatableMargin(line, block)) ? "other" : role;
  }

  /** Parses the line as part of its comment, or else of the document. Returns undefined for source code. */
  private parseBlock({ text: { plain }, margin }: LineWithMargin): BlockLine | undefined {
    const { isStrict } = this;
    const { isSource, kind } = this.syntax;
    const { comment } = margin;
    // With `--comment`, the input is never read as Markdown, so a fence or a tag in it hides no comments.
    const outer = kind === "comment" ? undefined : this.document.read(plain);
    const isLiteral = outer?.role === "literal";
    // A directive stays part of its comment, because it may be inside fenced code.
    if (!comment || isLiteral || (isStrict && !(isSource && comment.isCertain))) {
      this.comment = undefined;
      return isStrict && !isLiteral && (isSource || comment) ? undefined : outer;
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

/** Matches unusual spaces, and a list marker directly after `>` as in `>- item`, whose indentation cannot be repeated. */
const UNREPEATABLE = /[^\S \t]|>[^\s>]/;

/** Whether continuation lines can repeat the margin without changing its meaning. */
function hasRepeatableMargin({ text: { plain }, margin }: LineWithMargin, { quotes }: BlockLine): boolean {
  return margin.repeated.length === quotes && (margin.size === 0 || !UNREPEATABLE.test(plain.slice(0, margin.size)));
}
