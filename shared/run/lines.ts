/** Cuts a file into lines as its chunks come, so that only the line in hand is kept. */
import { SIZE_LIMIT, tooLarge } from "../guard/limits.ts";
import { NuError } from "../value/error.ts";
import { FileDecoder, InvalidTextError } from "./io/text-decoder.ts";

/**
 * An item of the input type `line-stream`.
 *
 * @example
 * const isComment = ({ text }: Line): boolean => text.startsWith("#");
 */
export interface Line {
  /** Without its line ending. */
  readonly text: string;
  /** From 1, as in an editor. */
  readonly number: number;
}

/** Not U+2028 or U+0085, which formats such as JSON allow inside a string. */
const ENDING = /\r\n?|\n/;

class Splitter {
  /** Of the line that has begun. */
  number = 1;
  private begun = "";
  /** Its line is given at once, so the LF of a CRLF may be the first thing in the next piece. */
  private endsInReturn = false;

  push(piece: string): Line[] {
    if (piece === "") return [];
    const texts = (this.endsInReturn && piece.startsWith("\n") ? piece.slice(1) : piece).split(ENDING);
    this.endsInReturn = piece.endsWith("\r");
    texts[0] = this.begun + texts[0];
    if (texts[0].length > SIZE_LIMIT) throw tooLarge(`Line ${this.number}`);
    this.begun = texts.pop() as string;
    return texts.map((text) => ({ text, number: this.number++ }));
  }

  end(): Line[] {
    return this.begun === "" ? [] : [{ text: this.begun, number: this.number }];
  }
}

/**
 * The lines of any bytes, as `line-stream` gives those of the input. Bytes that are not text end them with a `NuError`.
 *
 * @example
 * const tail = await spawn(["tail", "-f", "app.log"]);
 * for await (const { text } of linesOf(tail.stdout)) yield text;
 */
export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Line> {
  const decoder = new FileDecoder();
  const splitter = new Splitter();
  try {
    for await (const chunk of chunks) for (const line of splitter.push(decoder.push(chunk))) yield line;
    yield* splitter.push(decoder.end());
    yield* splitter.end();
  } catch (error) {
    if (!(error instanceof InvalidTextError)) throw error;
    yield* splitter.push(error.validPrefix);
    const { message, label, help, code } = error;
    throw new NuError(`${message}, in line ${splitter.number}`, { label, help, code });
  }
}
