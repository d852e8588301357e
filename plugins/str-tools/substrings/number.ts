/** Finds the last number in a text, and adds to decimal numbers of any length. */
import { checkpoint, findEscapes, splitGraphemes } from "#text";
import type { TextRange } from "./find.ts";

/** Whether a cluster ends at `at`, which follows a digit. Only the next code point can change that. */
function endsCluster(text: string, at: number): boolean {
  return splitGraphemes(text.slice(at - 1, at + 2)).next().value?.length === 1;
}

/** Finds the last run of digits, skipping those in escape sequences and in keycap emoji such as 1️⃣. */
export function findLastNumber(text: string): TextRange | undefined {
  const isEscape = new Uint8Array(text.length);
  for (const { index, 0: sequence } of findEscapes(text)) isEscape.fill(1, index, index + sequence.length);
  const isDigit = (at: number): boolean => (text.charCodeAt(at) ^ 0x30) < 10 && isEscape[at] === 0;
  for (let end = text.length; end > 0; end--) {
    checkpoint(1);
    let start = end;
    while (start > 0 && isDigit(start - 1)) start--;
    if (start < end && endsCluster(text, end)) return { start, end };
    end = start;
  }
  return undefined;
}

/** More digits than any 64-bit step has, so the digits before the tail change by a carry of at most one. */
const TAIL_DIGITS = 20;
const TAIL_MODULUS = 10n ** BigInt(TAIL_DIGITS);

/**
 * Returns the sum, zero-padded to the length of `digits`, or undefined if it is negative. Only the tail uses BigInt,
 * which is limited to about 315,000 digits.
 */
export function addToDigits(digits: string, step: bigint): string | undefined {
  const head = digits.slice(0, -TAIL_DIGITS);
  const tail = digits.slice(-TAIL_DIGITS);
  const sum = BigInt(tail) + step;
  const carry = sum < 0n ? -1 : sum >= TAIL_MODULUS ? 1 : 0;
  const low = String((sum + TAIL_MODULUS) % TAIL_MODULUS).padStart(carry === 0 ? tail.length : TAIL_DIGITS, "0");
  if (carry === 0) return head + low;

  const [carriedDigit, resultDigit] = carry > 0 ? ["9", "0"] : ["0", "9"];
  let at = head.length - 1;
  while (at >= 0 && head[at] === carriedDigit) at--;
  if (at < 0 && carry < 0) return undefined;
  return `${head.slice(0, Math.max(at, 0))}${Number(head[at] ?? 0) + carry}${resultDigit.repeat(head.length - at - 1)}${low}`;
}
