import { requireSynchronous } from "../../value/synchronous.ts";
import { FileDecoder } from "../io/text-decoder.ts";

/** Computes a result incrementally, from chunks of raw `bytes` or of decoded `text`. */
export type Fold<R> = ({ bytes(chunk: Uint8Array): void } | { text(piece: string): void }) & { end(): R };

/** Adapts any fold to accept bytes, by decoding them if it expects text. */
export function toByteFold(
  fold: Fold<unknown>,
  keepsByteOrderMark?: boolean,
): { bytes(chunk: Uint8Array): void; end(): unknown } {
  requireSynchronous("fold", fold);
  if ("bytes" in fold)
    return { bytes: (chunk) => requireSynchronous("bytes", fold.bytes(chunk)), end: () => fold.end() };
  const addText = (piece: string): void => requireSynchronous("text", fold.text(piece));
  const decoder = new FileDecoder(keepsByteOrderMark);
  return {
    bytes: (chunk) => addText(decoder.push(chunk)),
    end() {
      addText(decoder.end());
      return fold.end();
    },
  };
}
