/** Helpers that transform text while leaving its escape sequences intact. */
import { countGraphemes, findEscapes, hasEscapes, stripEscapes, stripOverstrikes } from "#text";
import { StringBuilder } from "../string-builder.ts";

/** Transforms each segment between escape sequences separately. Suits transforms that need no context. */
export function mapOutsideEscapes(text: string, transform: (segment: string) => string): string {
  if (!hasEscapes(text)) return transform(text);
  const output = new StringBuilder();
  let at = 0;
  for (const { 0: sequence, index } of findEscapes(text)) {
    output.add(transform(text.slice(at, index)) + sequence);
    at = index + sequence.length;
  }
  output.add(transform(text.slice(at)));
  return output.toString();
}

/**
 * Like `mapOutsideEscapes`, for a transform that may turn one letter into several. Such a letter loses its overstrike,
 * because one backspace cannot move back over several letters.
 */
export function mapLettersOutsideEscapes(text: string, transform: (segment: string) => string): string {
  const grows = (source: string): boolean => countGraphemes(transform(source)) > countGraphemes(source);
  return mapOutsideEscapes(text, (segment) => transform(stripOverstrikes(segment, grows)));
}

/**
 * Replaces ranges of the plain text and puts the escape sequences back. Suits transforms that need context, so that
 * colouring part of a word does not change the result.
 */
export class TextRewriter {
  /** The text without escape sequences. All offsets refer to this string. */
  readonly plain: string;
  private readonly sequences: Iterator<RegExpExecArray>;
  private readonly output = new StringBuilder();
  private next: RegExpExecArray | undefined;
  private skipped = 0;
  private at = 0;

  constructor(text: string) {
    this.plain = stripEscapes(text);
    this.sequences = findEscapes(text)[Symbol.iterator]();
    this.next = this.sequences.next().value;
  }

  /** Ranges must be replaced in ascending order. An escape sequence inside a range moves to after the replacement. */
  replace(start: number, end: number, replacement: string): void {
    for (; this.next && this.next.index - this.skipped <= start; this.next = this.sequences.next().value) {
      const at = Math.max(this.next.index - this.skipped, this.at);
      this.output.add(this.plain.slice(this.at, at) + this.next[0]);
      this.at = at;
      this.skipped += this.next[0].length;
    }
    if (start > this.at) this.output.add(this.plain.slice(this.at, start));
    this.output.add(replacement);
    this.at = end;
  }

  finish(): string {
    this.replace(this.plain.length, this.plain.length, "");
    return this.output.toString();
  }
}
