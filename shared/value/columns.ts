/** Matching the name of a column that the user gave against those that a record has. */

/** Equal for names that Unicode's case folding takes for the same, as `a!` does. Upper-casing would make I of `ı`. */
export function caseKey(name: string): string {
  return name.replace(/[^ı]+/g, (part) => part.toLowerCase().toUpperCase());
}

const LONGEST_COMPARED = 64;

/** The column that was probably meant: one that differs in case, or by a slip in every three letters. */
export function suggestColumn(wanted: string, columns: readonly string[]): string | undefined {
  if (wanted.length > LONGEST_COMPARED) return undefined;
  const key = caseKey(wanted);
  let nearest: string | undefined;
  let least = Math.floor(wanted.length / 3) + 1;
  for (const column of columns) {
    if (column.length > LONGEST_COMPARED) continue;
    const slips = slipsBetween(key, caseKey(column.trim()));
    if (slips < least) [nearest, least] = [column, slips];
  }
  return nearest;
}

/** Letters added, dropped, changed or swapped. The usual edit distance counts a swap twice, and so misses `nmae`. */
function slipsBetween(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = (above[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = isSwap ? (twoAbove[j - 2] as number) + 1 : changed;
      row.push(Math.min(changed, swapped, (above[j] as number) + 1, (row[j - 1] as number) + 1));
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length] as number;
}
