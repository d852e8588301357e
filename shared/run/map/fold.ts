import { FileDecoder } from "../io/text-decoder.ts";

/** Computes a result incrementally, from chunks of raw `bytes` or of decoded `text`. */
export type Fold<R> = ({ bytes(chunk: Uint8Array): void } | { text(piece: string): void }) & { end(): R };

/** Adapts any fold to accept bytes, by decoding them if it expects text. */
export function toByteFold(
  fold: Fold<unknown>,
  keepsByteOrderMark?: boolean,
): { bytes(chunk: Uint8Array): void; end(): unknown } {
  if ("bytes" in fold) return fold;
  const decoder = new FileDecoder(keepsByteOrderMark);
  return {
    bytes: (chunk) => fold.text(decoder.push(chunk)),
    end() {
      fold.text(decoder.end());
      return fold.end();
    },
  };
}
