/**
 * Finds the strings and here-documents of a source file, in which a line that starts with a comment marker is data.
 * The language is unknown, so an opening delimiter counts only if a plausible closing one follows.
 */
import { checkpoint } from "#text";
import { indexOrEnd } from "../layout/parse.ts";

const HEREDOC = String.raw`<<[<~-]? ?(?:["'](?<quoted>[^"'\r\n]{1,80})["']|\\?(?<bare>[A-Za-z_][\w-]{0,80}|!))`;
const TOKENS = new RegExp(
  [
    HEREDOC,
    // YAML's `key: |`, which is continued by the lines that are indented more deeply
    String.raw`(?<scalar>[:-] [|>][-+\d]{0,2}(?= *(?:#|$)))`,
    // A raw string of Rust, Nushell or C++, whose closing delimiter repeats a part of the opening one
    String.raw`r(?<hashes>#+["'])|R"(?<tag>\w{0,16})\(`,
    String.raw`(?<quote>"""|'''|["'\x60])`,
    String.raw`(?<block>\/\*)|\\.`,
  ].join("|"),
  "gm",
);

/** A line that could end a here-document. PHP allows the statement to go on after the terminator. */
const TERMINATOR = /^[ \t]*(\S.{0,80}?)[;,)]*$/gm;
const INDENTATION = /[ \t]*(?=\S)/y;

export class LiteralScanner {
  private readonly text: string;
  private readonly marker: string;
  /** Go's backquotes enclose raw strings, but those of other languages allow escapes. */
  private readonly hasRawBackquotes: boolean;
  /** The closing delimiters that do not occur again. Remembering them keeps the scan linear. */
  private readonly missing = new Set<string>();
  /** For each name that follows a `<<`, the offset of the last line that holds only that name. */
  private lastTerminators: Map<string, number> | undefined;
  /** The range of the latest literal, including its delimiters. The scan has reached `end`. */
  private start = -1;
  private end = 0;
  private nextMarker = -1;

  /** `marker` starts a comment, in which quotes are text. */
  constructor(text: string, marker: string) {
    this.text = text;
    this.marker = marker;
    this.hasRawBackquotes = /^package \w+\s/m.test(text);
  }

  /** Whether the offset is inside a literal. Offsets must be given in ascending order. */
  contains(offset: number): boolean {
    while (this.end <= offset) {
      checkpoint(64);
      TOKENS.lastIndex = this.end;
      const token = TOKENS.exec(this.text);
      if (!token) this.start = this.end = Number.POSITIVE_INFINITY;
      else if (this.skipComments(token.index)) this.start = this.end;
      else [this.start, this.end] = [token.index, this.findEnd(token) ?? token.index + token[0].length];
    }
    return this.start < offset;
  }

  /** Moves past the comments that start at or before an offset, and returns whether the last one contains it. */
  private skipComments(offset: number): boolean {
    const { text, marker } = this;
    while (this.end <= offset) {
      checkpoint(64);
      if (this.nextMarker < this.end) this.nextMarker = indexOrEnd(text, marker, this.end);
      const at = this.nextMarker;
      if (at > offset) return false;
      // In `$#` and `${x#y}`, the marker starts no comment.
      const isComment = /^\s?$/.test(text.charAt(at - 1)) || (text[at + marker.length] === " " && text[at - 1] !== "$");
      this.end = isComment ? indexOrEnd(text, "\n", at) : at + 1;
    }
    return true;
  }

  /** Returns the end of the literal that a token opens, or undefined if it opens none. */
  private findEnd({ 0: token, index, groups = {} }: RegExpExecArray): number | undefined {
    const { quoted, bare, scalar, hashes, tag, quote, block } = groups;
    const from = index + token.length;
    const terminator = quoted ?? bare;
    if (terminator !== undefined) return this.findHeredocEnd(terminator, from);
    if (scalar) return this.findScalarEnd(index);
    if (hashes) return this.findCloser(hashes.slice(-1) + hashes.slice(0, -1), from, false);
    if (tag !== undefined) return this.findCloser(`)${tag}"`, from, false);
    if (block && (this.marker === "//" || this.marker === "--")) return this.findCloser("*/", from, false);
    return quote ? this.findStringEnd(quote, index) : undefined;
  }

  private findCloser(closer: string, from: number, hasEscapes: boolean): number | undefined {
    const { text } = this;
    if (this.missing.has(closer)) return undefined;
    for (let at = text.indexOf(closer, from); at >= 0; at = text.indexOf(closer, at + 1)) {
      let backslashes = 0;
      while (hasEscapes && text[at - backslashes - 1] === "\\") backslashes++;
      if (backslashes % 2 === 0) return at + closer.length;
    }
    this.missing.add(closer);
    return undefined;
  }

  /** A quote that is left open on its line may be an apostrophe, or part of a regular expression. */
  private findStringEnd(quote: string, start: number): number | undefined {
    const { text } = this;
    const end = this.findCloser(quote, start + quote.length, quote !== "`" || !this.hasRawBackquotes);
    if (end === undefined || quote.length > 1 || !text.slice(start, end).includes("\n")) return end;
    // In the languages of `//` and `;`, a lone `'` marks a lifetime or a symbol.
    const hasSingleQuotes = this.marker === "#" || this.marker === "--";
    if (quote === "'" && (!hasSingleQuotes || /\w/.test(text.charAt(start - 1)))) return undefined;
    // A quote before a word opens a string, and does not close one.
    return /\w/.test(text.charAt(end)) ? undefined : end;
  }

  private findHeredocEnd(name: string, from: number): number | undefined {
    const { text } = this;
    this.lastTerminators ??= findLastTerminators(text);
    if ((this.lastTerminators.get(name) ?? 0) < from) return undefined;
    TERMINATOR.lastIndex = from;
    while (TERMINATOR.exec(text)?.[1] !== name) checkpoint(64);
    return TERMINATOR.lastIndex;
  }

  private findScalarEnd(start: number): number {
    const { text } = this;
    const indentationAt = (line: number): number => {
      INDENTATION.lastIndex = line;
      return INDENTATION.exec(text)?.[0].length ?? Number.POSITIVE_INFINITY;
    };
    const depth = indentationAt(text.lastIndexOf("\n", start) + 1);
    let end = indexOrEnd(text, "\n", start);
    while (end < text.length && indentationAt(end + 1) > depth) end = indexOrEnd(text, "\n", end + 1);
    return end;
  }
}

function findLastTerminators(text: string): Map<string, number> {
  const last = new Map<string, number>();
  for (const { groups } of text.matchAll(new RegExp(HEREDOC, "g"))) last.set(groups?.quoted ?? groups?.bare ?? "", 0);
  TERMINATOR.lastIndex = 0;
  for (const { 1: name = "", index } of text.matchAll(TERMINATOR)) {
    checkpoint(64);
    if (last.has(name)) last.set(name, index);
  }
  return last;
}
