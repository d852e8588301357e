/**
 * Recovers the order of keys such as "2024", which a parser that builds objects has already lost. The text is parsed a
 * second time with those numbers made too large to be moved. That result gives only the order, and only if it has the
 * very same keys.
 */
import { isArrayIndex, isRecord } from "./record.ts";

const KEY_OFFSET = 1e10;

/** First where a number looks like a key, which spares dates. Then anywhere, as for the header of a table. */
const NUMBER_PATTERNS = [/(?<![\w:+-])\d+(?=["']?\s*[:=]|["']?[.\]])/g, /\b\d+\b/g];

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !(value instanceof Map);
}

function findReorderedKeys(root: unknown): Set<string> {
  const reordered = new Set<string>();
  const seen = new Set([root]);
  for (const value of seen) {
    const keys = isPlainObject(value) ? Object.keys(value) : [];
    if (keys.length > 1) for (const key of keys.filter(isArrayIndex)) reordered.add(key);
    if (!isPlainObject(value) && !Array.isArray(value)) continue;
    for (const child of Object.values(value)) if (typeof child === "object") seen.add(child);
  }
  return reordered;
}

/** `plain`, with a `Map` for each object. It throws where `twin` is of another shape. */
function applyKeyOrder(plain: unknown, reference: unknown, restoreKey: (key: string) => string): unknown {
  if (Array.isArray(plain))
    return plain.map((item, index) => applyKeyOrder(item, (reference as unknown[])[index], restoreKey));
  if (!isPlainObject(plain)) return plain;
  const entries = Object.entries(reference as object);
  const cells = new Map(entries.map(([key, cell]) => [restoreKey(key), cell]));
  const keys = Object.keys(plain);
  const isOrderReliable = entries.length === 1 || !entries.some(([key]) => isArrayIndex(key));
  if (!isOrderReliable || cells.size !== keys.length || !keys.every((key) => cells.has(key)))
    throw new Error("another shape");
  return new Map([...cells].map(([key, cell]) => [key, applyKeyOrder(plain[key], cell, restoreKey)]));
}

/** `plain` is what `parse` gave for `text`. Where the order cannot be shown, the parser's stands. */
export async function restoreKeyOrder(
  plain: unknown,
  text: string,
  parse: (text: string) => unknown,
): Promise<unknown> {
  const reordered = findReorderedKeys(plain);
  if (reordered.size === 0) return plain;
  const addOffset = (digits: string): string => (reordered.has(digits) ? String(KEY_OFFSET + Number(digits)) : digits);
  const removeOffset = (digits: string): string =>
    reordered.has(String(Number(digits) - KEY_OFFSET)) ? String(Number(digits) - KEY_OFFSET) : digits;
  for (const pattern of NUMBER_PATTERNS) {
    try {
      return applyKeyOrder(plain, await parse(text.replace(pattern, addOffset)), (key) =>
        key.replace(/\d+/g, removeOffset),
      );
    } catch {
      // Some other number was changed, which this format minds.
    }
  }
  return plain;
}
