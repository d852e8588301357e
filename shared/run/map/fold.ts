import { FileDecoder } from "../io/text-decoder.ts";

/** Takes its input piece by piece, as `bytes` or as decoded `text`. */
export type Fold<R> = ({ bytes(chunk: Uint8Array): void } | { text(piece: string): void }) & { end(): R };

/** The same fold for bytes, which are decoded if it wants text. */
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
