/** `--comment <marker>`: source code, in which only line comments are prose. */
import { continuesComment, DIRECTIVE_START, DirectiveTracker } from "./directives.ts";
import { GoCommentTracker, isGoSource } from "./go-comments.ts";
import { LiteralScanner } from "./literals.ts";
import type { TextSyntax } from "./syntax.ts";
import { markerFamily } from "./syntax-guess.ts";

/** Python finds a file's encoding anywhere in a comment on the first two lines. */
const ENCODING = /coding[:=]/;

/** Returns the marker at an offset. It includes longer forms such as `///`, `//!` and `#:`, but not a shebang's `#!`. */
function fullMarkerAt(marker: string, plain: string, at: number): string | undefined {
  if (!plain.startsWith(marker, at)) return undefined;
  let end = at + marker.length;
  while (plain[end] === marker.at(-1)) end++;
  if (plain[end] === ":" || (plain[end] === "!" && plain[end - 1] !== "#")) end++;
  return plain.slice(at, end);
}

/** Lines are joined only with `refill`, because a short line may be one that a program reads, whatever its form. */
export function commentSyntax(source: string, marker: string, refill: boolean): TextSyntax {
  const literals = new LiteralScanner(source, markerFamily(marker));
  const directives = new DirectiveTracker();
  const goComments = isGoSource(source) ? new GoCommentTracker(source) : undefined;
  let lineNumber = 0;
  return {
    kind: "comment",
    isSource: true,
    markerAt: (plain, at) => fullMarkerAt(marker, plain, at),
    isVerbatim({ text: { plain, escapes }, sourceStart, sourceEnd }) {
      lineNumber++;
      const indent = plain.search(/[^ \t]|$/);
      const found = fullMarkerAt(marker, plain, indent);
      const isComment = found !== undefined && !literals.contains(sourceStart);
      const rest = isComment ? plain.slice(indent + found.length) : undefined;
      const isGoMarkup = goComments?.mustKeep(plain, sourceEnd);
      if (directives.isDirective(rest?.trim()) || isGoMarkup || rest === undefined) return true;
      // Wrapping a styled comment could put an escape sequence before the marker, where it would be code.
      return escapes.length > 0 || rest[0] === "\t" || (lineNumber <= 2 && ENCODING.test(plain));
    },
    canJoin: (line, next) => refill && continuesComment(line, next),
    reservedStart: DIRECTIVE_START,
  };
}
