/** `--syntax commit`: a commit message, in which only the body is prose. */
import { checkpoint } from "#text";
import type { TextLine } from "../layout/lines.ts";
import type { TextSyntax } from "./syntax.ts";

/** Git and Jujutsu delete these lines. */
const COMMENT = /^(?:#|JJ:)/;
/** Everything below this line is ignored. Git starts it with `core.commentChar`, which need not be `#`. */
const SCISSORS = /^(?:\S+ -{24} >8 -{24}|JJ: ignore-rest)$/;

/** Git accepts any such line as a trailer, but only in the last paragraph. */
const TRAILER = /^[A-Za-z\d-]+[ \t]*:/;
/** With one of these lines, git reads the last paragraph as trailers even if up to three quarters of it are not. */
const GIT_TRAILER = /^(?:Signed-off-by: |\(cherry picked from commit )/;

/** An issue, such as `#12`, `owner/repo#12` or a URL. */
const ISSUE = String.raw`(?:[\w./-]*#\w+\b|https?://\S+(?!\S))`;
/** A line that closes or refers to an issue, unless it goes on as a sentence, as in "Fixes #12 by waiting". */
const KEYWORD_FOOTER = new RegExp(
  `^(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?|refs?):? +${ISSUE}(?! (?!and )[a-z])`,
  "i",
);
/** Any other `Token #value` footer. It must contain only issues, since prose can also start "PR #12 broke". */
const OTHER_FOOTER = /^[A-Z][\w-]*(?:,? +[\w./-]*#[\w-]+){1,99}\.? *$/;

function isFooter(plain: string): boolean {
  return KEYWORD_FOOTER.test(plain) || OTHER_FOOTER.test(plain);
}

/** Returns the range of the text that lies after the subject and before the trailers or the scissors line. */
function findBody(lines: Iterable<TextLine>): [start: number, end: number] {
  let [start, end] = [Number.POSITIVE_INFINITY, 0];
  let paragraphStart: number | undefined;
  let trailersStart: number | undefined;
  for (const { text, sourceStart, sourceEnd } of lines) {
    const { plain } = text;
    checkpoint(plain.length + 64);
    if (SCISSORS.test(plain)) break;
    end = sourceEnd;
    if (plain.trim() === "") {
      // To git, the subject is the whole first paragraph.
      if (paragraphStart !== undefined) start = Math.min(start, sourceStart);
      paragraphStart = undefined;
    } else if (!COMMENT.test(plain)) {
      if (paragraphStart === undefined) [paragraphStart, trailersStart] = [sourceStart, undefined];
      if (GIT_TRAILER.test(plain)) trailersStart = paragraphStart;
      else if (TRAILER.test(plain)) trailersStart ??= sourceStart;
      // Prose ends a run of trailers, but not one that starts the paragraph: joining that could make it a trailer.
      else if (trailersStart !== paragraphStart && /^\S/.test(plain) && !isFooter(plain)) trailersStart = undefined;
    }
  }
  return [start, trailersStart ?? end];
}

export function commitSyntax(lines: Iterable<TextLine>): TextSyntax {
  const [start, end] = findBody(lines);
  return {
    kind: "commit",
    isSource: false,
    isVerbatim: ({ text: { plain }, sourceStart }) =>
      sourceStart < start || sourceStart >= end || COMMENT.test(plain) || isFooter(plain),
    reservedStart: COMMENT,
  };
}
