import { mapSlices } from "../string-builder.ts";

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

function sortMarks(run: string, form: NormalForm): string {
  const marks = [...Array.from(run, (mark) => mark.normalize(form)).join("")];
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

  // A mark of class zero never moves, and no other mark moves past it.
  let ordered = "";
  let pending: string[] = [];
  for (const mark of [...marks, ""]) {
    if (ranks.has(mark)) pending.push(mark);
    else {
      ordered += pending.sort((a, b) => (ranks.get(a) as number) - (ranks.get(b) as number)).join("") + mark;
      pending = [];
    }
  }
  return ordered;
}
