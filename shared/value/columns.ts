/** Matching the name of a column that the user gave against those that a record has. */

/** Equal for names that Unicode's case folding takes for the same, as `a!` does. Upper-casing would make I of `ı`. */
export function caseKey(name: string): string {
  return name.replace(/[^ı]+/g, (part) => part.toLowerCase().toUpperCase());
}

const MAX_COMPARED_LENGTH = 64;

/** The column that was probably meant: one that differs in case, or by a slip in every three letters. */
export function suggestColumn(wanted: string, columns: readonly string[]): string | undefined {
  if (wanted.length > MAX_COMPARED_LENGTH) return undefined;
  const key = caseKey(wanted);
  let nearest: string | undefined;
  let bestDistance = Math.floor(wanted.length / 3) + 1;
  for (const column of columns) {
    if (column.length > MAX_COMPARED_LENGTH) continue;
    const distance = editDistance(key, caseKey(column.trim()));
    if (distance < bestDistance) [nearest, bestDistance] = [column, distance];
  }
  return nearest;
}

/** Letters added, dropped, changed or swapped. The usual edit distance counts a swap twice, and so misses `nmae`. */
function editDistance(a: string, b: string): number {
  let rowBeforePrevious: number[] = [];
  let previousRow = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isTransposition = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const substitutionCost = (previousRow[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const transpositionCost = isTransposition ? (rowBeforePrevious[j - 2] as number) + 1 : substitutionCost;
      row.push(
        Math.min(substitutionCost, transpositionCost, (previousRow[j] as number) + 1, (row[j - 1] as number) + 1),
      );
    }
    [rowBeforePrevious, previousRow] = [previousRow, row];
  }
  return previousRow[b.length] as number;
}
