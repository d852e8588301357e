/** Generates benchmark input: random words in six scripts, from a fixed seed so that every run gets the same text. */

let seed = 98;

/** Returns an integer from 0 to `limit - 1`, from a linear congruential generator. */
function randomInt(limit: number): number {
  seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
  return Math.floor((seed / 2 ** 32) * limit);
}

function randomCharacter(first: number, count: number): string {
  return String.fromCodePoint(first + randomInt(count));
}

function repeatRandomly(min: number, max: number, make: () => string): string {
  return Array.from({ length: min + randomInt(max - min + 1) }, make).join("");
}

const latin = (): string => repeatRandomly(2, 9, () => randomCharacter(0x61, 26));

/** Latin, Cyrillic, Arabic, Devanagari with vowel signs and conjuncts, Japanese and Korean. */
const SCRIPTS: readonly (() => string)[] = [
  latin,
  () => repeatRandomly(2, 9, () => randomCharacter(0x430, 32)),
  () => repeatRandomly(2, 7, () => randomCharacter(0x627, 20)),
  () =>
    repeatRandomly(
      1,
      4,
      () =>
        randomCharacter(0x915, 20) +
        (randomInt(6) ? "" : `\u094d${randomCharacter(0x92a, 7)}`) +
        (randomInt(3) ? randomCharacter(0x93e, 6) : ""),
    ),
  () => repeatRandomly(2, 6, () => (randomInt(2) ? randomCharacter(0x3042, 80) : randomCharacter(0x4e00, 2000))),
  () => repeatRandomly(1, 4, () => randomCharacter(0xac00, 2000)),
];

/** Returns names that consist of a Latin word and a number. */
export function names(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${latin()}${index}`);
}

/** Returns phrases of two to four words, cycling through the six scripts. */
export function phrases(count: number): string[] {
  return Array.from({ length: count }, (_, index) => {
    const word = SCRIPTS[index % SCRIPTS.length] as () => string;
    return repeatRandomly(2, 4, () => `${word()} `).trimEnd();
  });
}

/** Returns paragraphs of 80 words, at least `bytes` long in total. */
export function prose(bytes: number, scripts: "latin" | "mixed"): string {
  const paragraphs: string[] = [];
  for (let size = 0; size < bytes; ) {
    const word = scripts === "latin" ? latin : (SCRIPTS[paragraphs.length % SCRIPTS.length] as () => string);
    const paragraph = `${repeatRandomly(80, 80, () => word() + (randomInt(10) ? " " : ", ")).trimEnd()}.\n`;
    paragraphs.push(paragraph);
    size += Buffer.byteLength(paragraph);
  }
  return paragraphs.join("");
}

/** Returns the lines of a log with a coloured level and path, at least `bytes` long in total. */
export function colouredLog(bytes: number): string {
  const lines: string[] = [];
  for (let size = 0; size < bytes; ) {
    const words = repeatRandomly(3, 16, () => ` ${latin()}`);
    const line = `  \x1b[2m${size}\x1b[0m \x1b[1;3${randomInt(8)}mINFO\x1b[0m\t\x1b[36m${latin()}/${latin()}\x1b[0m,${words}\n`;
    lines.push(line);
    size += line.length;
  }
  return lines.join("");
}

/** Returns lines of one short word each, some of them empty. */
export function shortLines(count: number): string {
  return repeatRandomly(count, count, () => `${latin().slice(0, randomInt(5))}\n`);
}
