/**
 * Recovers the order of keys such as "2024", which JavaScript objects list first and so lose during parsing.
 *
 * The text is parsed a second time with those numbers made too large to be array indexes, so that objects leave them in
 * place. The second result supplies only the order, and only if it has exactly the same keys as the first.
 */
import { isArrayIndex, isRecord } from "./record.ts";

/** Added to a numeric key to take it past the largest array index, 2^32 - 2. */
const KEY_OFFSET = 1e10;

/**
 * Patterns for the numbers to change, tried in order. The first matches only numbers that look like keys, which leaves
 * dates intact. The second matches any number, as needed for a table header.
 */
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

/**
 * Returns `plain` with each object replaced by a `Map` in the key order of `reference`. Throws if their shapes differ.
 */
function applyKeyOrder(plain: unknown, reference: unknown, restoreKey: (key: string) => string): unknown {
  if (Array.isArray(plain))
    return plain.map((item, index) => applyKeyOrder(item, (reference as unknown[])[index], restoreKey));
  if (!isPlainObject(plain)) return plain;
  const entries = Object.entries(reference as object);
  const cells = new Map(entries.map(([key, cell]) => [restoreKey(key), cell]));
  const keys = Object.keys(plain);
  const isOrderReliable = entries.length === 1 || !entries.some(([key]) => isArrayIndex(key));
  if (!isOrderReliable || cells.size !== keys.length || !keys.every((key) => cells.has(key)))
    throw new Error("the two results have different keys");
  return new Map([...cells].map(([key, cell]) => [key, applyKeyOrder(plain[key], cell, restoreKey)]));
}

/**
 * Returns `plain`, the result of `parse(text)`, with its keys in the order in which they appear in `text`. If that
 * order cannot be determined, `plain` is returned unchanged.
 */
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
      // The pattern also changed a number that is not a key, and that broke the parse or changed its shape.
    }
  }
  return plain;
}
