/**
 * Recovers the order of keys such as "2024", which a parser that builds objects has already lost. The text is parsed a
 * second time with those numbers made too large to be moved. That result gives only the order, and only if it has the
 * very same keys.
 */
import { isIndex, isRecord } from "./record.ts";

const SHIFT = 1e10;

/** First where a number looks like a key, which spares dates. Then anywhere, as for the header of a table. */
const PLACES = [/(?<![\w:+-])\d+(?=["']?\s*[:=]|["']?[.\]])/g, /\b\d+\b/g];

function isObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !(value instanceof Map);
}

function movedKeys(root: unknown): Set<string> {
  const moved = new Set<string>();
  const seen = new Set([root]);
  for (const value of seen) {
    const keys = isObject(value) ? Object.keys(value) : [];
    if (keys.length > 1) for (const key of keys.filter(isIndex)) moved.add(key);
    if (!isObject(value) && !Array.isArray(value)) continue;
    for (const child of Object.values(value)) if (typeof child === "object") seen.add(child);
  }
  return moved;
}

/** `plain`, with a `Map` for each object. It throws where `twin` is of another shape. */
function orderedLike(plain: unknown, twin: unknown, restore: (key: string) => string): unknown {
  if (Array.isArray(plain)) return plain.map((item, index) => orderedLike(item, (twin as unknown[])[index], restore));
  if (!isObject(plain)) return plain;
  const entries = Object.entries(twin as object);
  const cells = new Map(entries.map(([key, cell]) => [restore(key), cell]));
  const keys = Object.keys(plain);
  const isSure = entries.length === 1 || !entries.some(([key]) => isIndex(key));
  if (!isSure || cells.size !== keys.length || !keys.every((key) => cells.has(key))) throw new Error("another shape");
  return new Map([...cells].map(([key, cell]) => [key, orderedLike(plain[key], cell, restore)]));
}

/** `plain` is what `parse` gave for `text`. Where the order cannot be shown, the parser's stands. */
export async function inWrittenOrder(plain: unknown, text: string, parse: (text: string) => unknown): Promise<unknown> {
  const moved = movedKeys(plain);
  if (moved.size === 0) return plain;
  const disguise = (digits: string): string => (moved.has(digits) ? String(SHIFT + Number(digits)) : digits);
  const undo = (digits: string): string =>
    moved.has(String(Number(digits) - SHIFT)) ? String(Number(digits) - SHIFT) : digits;
  for (const place of PLACES) {
    try {
      return orderedLike(plain, await parse(text.replace(place, disguise)), (key) => key.replace(/\d+/g, undo));
    } catch {
      // Some other number was changed, which this format minds.
    }
  }
  return plain;
}
