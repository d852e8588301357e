/** Splits a file into lines as its chunks arrive, keeping only the current line in memory. */
import { SIZE_LIMIT, sizeLimitError } from "../guard/limits.ts";
import { FileDecoder, InvalidTextError } from "./io/text-decoder.ts";

/**
 * An item of the input type `line-stream`.
 *
 * @example
 * const isComment = ({ text }: Line): boolean => text.startsWith("#");
 */
export interface Line {
  /** The line, without its line ending. */
  readonly text: string;
  /** The line number, starting at 1. */
  readonly number: number;
}

/** U+2028 and U+0085 do not end a line, since formats such as JSON allow them inside a string. */
const LINE_ENDING = /\r\n?|\n/;

class LineSplitter {
  /** The number of the current, incomplete line. */
  number = 1;
  private partialLine = "";
  /** A line that ends in CR is returned immediately, so the LF of a CRLF may start the next chunk. */
  private endsInReturn = false;

  push(chunk: string): Line[] {
    if (chunk === "") return [];
    const texts = (this.endsInReturn && chunk.startsWith("\n") ? chunk.slice(1) : chunk).split(LINE_ENDING);
    this.endsInReturn = chunk.endsWith("\r");
    texts[0] = this.partialLine + texts[0];
    if (texts[0].length > SIZE_LIMIT) throw sizeLimitError(`Line ${this.number}`);
    this.partialLine = texts.pop() as string;
    return texts.map((text) => ({ text, number: this.number++ }));
  }

  end(): Line[] {
    return this.partialLine === "" ? [] : [{ text: this.partialLine, number: this.number }];
  }
}

function accepts(decoder: FileDecoder, chunk: Uint8Array): boolean {
  try {
    decoder.push(chunk);
    return true;
  } catch {
    return false;
  }
}

/**
 * Splits any bytes into lines, as `line-stream` does for the input. Throws a `NuError` on bytes that are not text.
 *
 * @example
 * const tail = await spawn(["tail", "-f", "app.log"]);
 * for await (const { text } of linesOf(tail.stdout)) yield text;
 */
export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Line> {
  const [validator, decoder] = [new FileDecoder(), new FileDecoder()];
  const splitter = new LineSplitter();
  try {
    for await (const chunk of chunks) {
      // A decoder does not say where it failed, so an invalid chunk is decoded byte by byte to find the line.
      const size = accepts(validator, chunk) ? chunk.length : 1;
      for (let at = 0; at < chunk.length; at += size) {
        for (const line of splitter.push(decoder.push(chunk.subarray(at, at + size)))) yield line;
      }
    }
    yield* splitter.push(decoder.end());
    yield* splitter.end();
  } catch (error) {
    if (!(error instanceof InvalidTextError)) throw error;
    throw new InvalidTextError(`${error.message}, in line ${splitter.number}`, error.help);
  }
}
