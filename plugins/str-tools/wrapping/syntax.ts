import type { TextLine } from "../layout/lines.ts";

/** What wrapping knows about the kind of text that it is given. Each `syntax-*.ts` file creates one kind. */
export interface TextSyntax {
  /** `guessed` if the user did not name the kind with `--syntax` or `--comment`. */
  readonly kind: "guessed" | "markdown" | "commit" | "comment";
  /** Whether the text is source code, in which case every line outside a comment is code. */
  readonly isSource: boolean;
  /** Returns the comment marker at this offset, if there is one. */
  markerAt?(plain: string, at: number): string | undefined;
  /** Whether the line must stay exactly as it is. Called in order with every line outside fenced code and front matter. */
  isVerbatim?(line: TextLine): boolean;
  /** Whether two lines of prose may be joined. Each is given without its margin. */
  canJoin?(line: string, next: string): boolean;
  /** Matches text that has a special meaning at the start of a line, so that a new line must not start with it. */
  readonly reservedStart?: RegExp;
}
