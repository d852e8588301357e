/** Ways to change a text and leave its escape sequences as they are. */
import { countClusters, findEscapes, hasEscapes, stripEscapes, stripOverstrikes } from "#text";
import { Output } from "../output.ts";

/** For a change that needs no context: each stretch between sequences is changed by itself. */
export function outsideEscapes(text: string, change: (stretch: string) => string): string {
  if (!hasEscapes(text)) return change(text);
  const output = new Output();
  let at = 0;
  for (const { 0: sequence, index } of findEscapes(text)) {
    output.add(change(text.slice(at, index)) + sequence);
    at = index + sequence.length;
  }
  output.add(change(text.slice(at)));
  return output.toString();
}

/** The same, for a change that may make several letters of one, which a single backspace could not step over. */
export function respell(text: string, change: (stretch: string) => string): string {
  const grows = (source: string): boolean => countClusters(change(source)) > countClusters(source);
  return outsideEscapes(text, (stretch) => change(stripOverstrikes(stretch, grows)));
}

/** For a change that reads across sequences, so that colouring part of a word does not change how it is spelt. */
export class Rewrite {
  /** The text without its sequences, which offsets are of. */
  readonly plain: string;
  private readonly sequences: Iterator<RegExpExecArray>;
  private readonly output = new Output();
  private next: RegExpExecArray | undefined;
  private skipped = 0;
  private at = 0;

  constructor(text: string) {
    this.plain = stripEscapes(text);
    this.sequences = findEscapes(text)[Symbol.iterator]();
    this.next = this.sequences.next().value;
  }

  /** Replacements come in order. A sequence inside one ends up after it. */
  replace(start: number, end: number, replacement: string): void {
    for (; this.next && this.next.index - this.skipped <= start; this.next = this.sequences.next().value) {
      const at = Math.max(this.next.index - this.skipped, this.at);
      this.output.add(this.plain.slice(this.at, at) + this.next[0]);
      this.at = at;
      this.skipped += this.next[0].length;
    }
    this.output.add(this.plain.slice(this.at, start) + replacement);
    this.at = end;
  }

  finish(): string {
    this.replace(this.plain.length, this.plain.length, "");
    return this.output.toString();
  }
}
