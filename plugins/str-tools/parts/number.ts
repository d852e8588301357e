/** Finds the last number in a text, and adds to decimal numbers of any length. */
import { checkpoint, findEscapes } from "#text";
import { boundariesOf } from "../boundaries.ts";
import type { Match } from "./find.ts";

/** Finds the last run of digits, skipping those in escape sequences and in keycap emoji such as 1️⃣. */
export function lastNumber(text: string): Match | undefined {
  const isBoundary = boundariesOf(text);
  const isEscape = new Uint8Array(text.length);
  for (const { index, 0: sequence } of findEscapes(text)) isEscape.fill(1, index, index + sequence.length);
  const isDigit = (at: number): boolean => (text.charCodeAt(at) ^ 0x30) < 10 && isEscape[at] === 0;
  for (let end = text.length; end > 0; end--) {
    checkpoint(1);
    let start = end;
    while (start > 0 && isDigit(start - 1)) start--;
    if (start < end && isBoundary[end] === 1) return { start, end };
    end = start;
  }
  return undefined;
}

/** More digits than any 64-bit step has, so the digits before the tail change by a carry of at most one. */
const TAIL = 20;
const BASE = 10n ** BigInt(TAIL);

/**
 * Returns the sum, zero-padded to the length of `digits`, or undefined if it is negative. Only the tail uses BigInt,
 * which is limited to about 315,000 digits.
 */
export function add(digits: string, step: bigint): string | undefined {
  const head = digits.slice(0, -TAIL);
  const tail = digits.slice(-TAIL);
  const sum = BigInt(tail) + step;
  const carry = sum < 0n ? -1 : sum >= BASE ? 1 : 0;
  const low = String((sum + BASE) % BASE).padStart(carry === 0 ? tail.length : TAIL, "0");
  if (carry === 0) return head + low;

  const [passed, left] = carry > 0 ? ["9", "0"] : ["0", "9"];
  let at = head.length - 1;
  while (at >= 0 && head[at] === passed) at--;
  if (at < 0 && carry < 0) return undefined;
  return `${head.slice(0, Math.max(at, 0))}${Number(head[at] ?? 0) + carry}${left.repeat(head.length - at - 1)}${low}`;
}
