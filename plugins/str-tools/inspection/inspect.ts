import { checkpoint, countCodePoints, sizeLimitError, splitGraphemes, tabWidth, type WidthMeasurer } from "#text";
import { MAX_VALUES } from "../long-lists.ts";
import { codePointHex, codePointName } from "./names.ts";

export interface InspectionRow {
  readonly grapheme: string;
  readonly offset: number;
  readonly width: number;
  readonly code_points: string[];
  readonly names: string[];
  readonly categories: string[];
}

interface CodePointInfo {
  readonly label: string;
  readonly name: string;
  readonly category: string;
}

const CATEGORIES = "Ll Lu Lo Lt Lm Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co".split(" ");
const MAX_CACHE_ENTRIES = 4096;

let categoryTests: readonly RegExp[] | undefined;
const cache = new Map<string, CodePointInfo>();

function describeCodePoint(character: string): CodePointInfo {
  let info = cache.get(character);
  if (info) return info;
  categoryTests ??= CATEGORIES.map((category) => new RegExp(`\\p{gc=${category}}`, "u"));
  const codePoint = character.codePointAt(0) as number;
  info = {
    label: `U+${codePointHex(codePoint)}`,
    name: codePointName(codePoint),
    category: CATEGORIES[categoryTests.findIndex((test) => test.test(character))] ?? "Cn",
  };
  if (cache.size === MAX_CACHE_ENTRIES) cache.clear();
  cache.set(character, info);
  return info;
}

export function* inspect(text: string, measurer: WidthMeasurer): Generator<InspectionRow> {
  let offset = 0;
  let column = 0;
  for (const grapheme of splitGraphemes(text)) {
    checkpoint(256);
    if (3 * countCodePoints(grapheme) > MAX_VALUES) throw sizeLimitError("The row of one grapheme cluster");
    const info = Array.from(grapheme, describeCodePoint);
    const width = grapheme === "\t" ? tabWidth(column) : measurer.runWidth(grapheme);
    yield {
      grapheme,
      offset,
      width,
      code_points: info.map(({ label }) => label),
      names: info.map(({ name }) => name),
      categories: info.map(({ category }) => category),
    };
    offset += Buffer.byteLength(grapheme);
    column = grapheme === "\r" || grapheme.endsWith("\n") ? 0 : column + width;
  }
}
