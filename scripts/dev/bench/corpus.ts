/** Made-up words in six scripts, the same on every run. */

let state = 98;

function below(limit: number): number {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

function from(first: number, count: number): string {
  return String.fromCodePoint(first + below(count));
}

function several(least: number, most: number, make: () => string): string {
  return Array.from({ length: least + below(most - least + 1) }, make).join("");
}

const latin = (): string => several(2, 9, () => from(0x61, 26));

/** Latin, Cyrillic, Arabic, Devanagari with vowel signs and conjuncts, Japanese and Korean. */
const SCRIPTS: readonly (() => string)[] = [
  latin,
  () => several(2, 9, () => from(0x430, 32)),
  () => several(2, 7, () => from(0x627, 20)),
  () =>
    several(
      1,
      4,
      () => from(0x915, 20) + (below(6) ? "" : `\u094d${from(0x92a, 7)}`) + (below(3) ? from(0x93e, 6) : ""),
    ),
  () => several(2, 6, () => (below(2) ? from(0x3042, 80) : from(0x4e00, 2000))),
  () => several(1, 4, () => from(0xac00, 2000)),
];

/** Names of one Latin word and a number. */
export function names(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${latin()}${index}`);
}

/** Two to four words each, in the six scripts by turns. */
export function phrases(count: number): string[] {
  return Array.from({ length: count }, (_, index) => {
    const word = SCRIPTS[index % SCRIPTS.length] as () => string;
    return several(2, 4, () => `${word()} `).trimEnd();
  });
}

/** Paragraphs of 80 words, up to a size in bytes. */
export function prose(bytes: number, scripts: "latin" | "mixed"): string {
  const paragraphs: string[] = [];
  for (let size = 0; size < bytes; ) {
    const word = scripts === "latin" ? latin : (SCRIPTS[paragraphs.length % SCRIPTS.length] as () => string);
    const paragraph = `${several(80, 80, () => word() + (below(10) ? " " : ", ")).trimEnd()}.\n`;
    paragraphs.push(paragraph);
    size += Buffer.byteLength(paragraph);
  }
  return paragraphs.join("");
}
