/**
 * Returns the offset of the first invalid UTF-8 sequence in `bytes`, given their decoded `text`. Decoding replaces such
 * a sequence with U+FFFD, so the offset is where the re-encoded text first differs.
 */
export function findInvalidUtf8(bytes: Buffer, text: string): number | undefined {
  if (!text.includes("\ufffd")) return undefined;
  const encoded = Buffer.from(text);
  if (encoded.equals(bytes)) return undefined;
  let at = 0;
  while (encoded[at] === bytes[at]) at++;
  // The invalid bytes may share a prefix with U+FFFD (EF BF BD), so step back to its first byte.
  while (encoded[at] !== 0xef) at--;
  return at;
}
