/** Matches a column name that the user typed against the columns of a record. */

/**
 * Returns a key that is equal for names that match under Unicode case folding, as in the cell path `a!`. The dotless
 * `ı` is left alone, because upper-casing would turn it into `I`.
 */
export function caseKey(name: string): string {
  return name.replace(/[^ı]+/g, (part) => part.toLowerCase().toUpperCase());
}

const MAX_COMPARED_LENGTH = 64;

/**
 * Returns the column that the user probably meant: the closest one, ignoring case, within one typo per three letters.
 */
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

/**
 * Counts insertions, deletions, substitutions and transpositions (the optimal string alignment distance). Levenshtein
 * distance counts a transposition as two edits, so it would not match `nmae` with `name`.
 */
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
