import { mapSlices, StringBuilder } from "../string-builder.ts";

export type NormalForm = "NFC" | "NFD" | "NFKC" | "NFKD";

/** Includes the half-width sound marks, which are letters that decompose to combining marks. */
const LONG_RUN_OF_MARKS = /[\p{M}\uff9e\uff9f]{128,}/gu;

/** ICU sorts combining marks by insertion, which takes quadratic time, so long runs of marks are sorted beforehand. */
export function normalize(text: string, form: NormalForm): string {
  const decomposed = form === "NFKC" || form === "NFKD" ? "NFKD" : "NFD";
  return mapSlices(text, (slice) => {
    if (slice.length < 1024) return slice.normalize(form);
    return slice.replace(LONG_RUN_OF_MARKS, (run) => sortMarks(run, decomposed)).normalize(form);
  });
}

/** Compares combining classes. JavaScript does not expose them, but NFD swaps two marks if the first has the higher. */
function hasHigherClass(a: string, b: string): boolean {
  return (a + b).normalize("NFD") !== a + b;
}

/** Numbers the marks in the order of their combining classes. A mark of class zero gets no number. */
function rankMarks(marks: Iterable<string>): Map<string, number> {
  // U+0334 has the lowest class above zero, and U+0345 the highest.
  const movable = [...new Set(marks)].filter(
    (mark) => hasHigherClass(mark, "\u0334") || hasHigherClass("\u0345", mark),
  );
  movable.sort((a, b) => Number(hasHigherClass(a, b)) - Number(hasHigherClass(b, a)));
  const ranks = new Map<string, number>();
  let rank = 0;
  for (const [index, mark] of movable.entries()) {
    if (index > 0 && hasHigherClass(mark, movable[index - 1] as string)) rank++;
    ranks.set(mark, rank);
  }
  return ranks;
}

/** A bucket sort, which keeps no string for each mark. */
function sortMarks(run: string, form: NormalForm): string {
  const decompositions = new Map(Array.from(new Set(run), (mark) => [mark, [...mark.normalize(form)]]));
  const ranks = rankMarks([...decompositions.values()].flat());
  const output = new StringBuilder();
  let buckets: StringBuilder[] = [];
  for (const composed of run) {
    for (const mark of decompositions.get(composed) as string[]) {
      const rank = ranks.get(mark);
      if (rank === undefined) {
        // A mark of class zero never moves, and no other mark moves past it.
        output.add(buckets.join("") + mark);
        buckets = [];
      } else {
        buckets[rank] ??= new StringBuilder();
        buckets[rank].add(mark);
      }
    }
  }
  return output.toString() + buckets.join("");
}
