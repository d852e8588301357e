import { checkpoint, clustersOf, countClusters, type Ruler, SIZE_LIMIT, tabWidth, tooLarge } from "#text";
import { hexOf, nameOf } from "./names.ts";

export interface Row {
  readonly grapheme: string;
  readonly offset: number;
  readonly width: number;
  readonly code_points: string[];
  readonly names: string[];
  readonly categories: string[];
}

interface Facts {
  readonly label: string;
  readonly name: string;
  readonly category: string;
}

const CATEGORIES = "Ll Lu Lo Lt Lm Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co".split(" ");
const CACHE_SIZE = 4096;

/** The smallest encoded size of a row. It lets a large input be rejected at once, instead of after seconds of work. */
const LEAST_ROW_SIZE = 256;

let categoryTests: readonly RegExp[] | undefined;
const known = new Map<string, Facts>();

function factsOf(character: string): Facts {
  let facts = known.get(character);
  if (facts) return facts;
  categoryTests ??= CATEGORIES.map((category) => new RegExp(`\\p{gc=${category}}`, "u"));
  const point = character.codePointAt(0) as number;
  facts = {
    label: `U+${hexOf(point)}`,
    name: nameOf(point),
    category: CATEGORIES[categoryTests.findIndex((test) => test.test(character))] ?? "Cn",
  };
  if (known.size === CACHE_SIZE) known.clear();
  known.set(character, facts);
  return facts;
}

export function* inspect(text: string, ruler: Ruler): Generator<Row> {
  if (countClusters(text) * LEAST_ROW_SIZE > SIZE_LIMIT) throw tooLarge("The result");
  let offset = 0;
  let column = 0;
  for (const grapheme of clustersOf(text)) {
    checkpoint(256);
    const facts = Array.from(grapheme, factsOf);
    const width = grapheme === "\t" ? tabWidth(column) : ruler.run(grapheme);
    yield {
      grapheme,
      offset,
      width,
      code_points: facts.map(({ label }) => label),
      names: facts.map(({ name }) => name),
      categories: facts.map(({ category }) => category),
    };
    offset += Buffer.byteLength(grapheme);
    column = grapheme === "\r" || grapheme.endsWith("\n") ? 0 : column + width;
  }
}
