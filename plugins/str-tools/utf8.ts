/** Where decoding put a U+FFFD for bytes that are not UTF-8, found by encoding the text again. */
export function firstChanged(bytes: Buffer, text: string): number | undefined {
  if (!text.includes("\ufffd")) return undefined;
  const again = Buffer.from(text);
  if (again.equals(bytes)) return undefined;
  let at = 0;
  while (again[at] === bytes[at]) at++;
  while (again[at] !== 0xef) at--;
  return at;
}
