/**
 * The calls to run through both plugins, with generators for their arguments. In a call's code, `$it.a` is the input,
 * `$it.b` and `$it.c` are strings from the generator `b`, and `$it.n` is an int from 0 to 11.
 */
import * as fc from "fast-check";
import { ALGORITHMS } from "../../../plugins/str-tools/comparing/algorithms.ts";

export interface Sample {
  readonly title?: string;
  readonly code: string;
  readonly a: fc.Arbitrary<string>;
  readonly b?: fc.Arbitrary<string>;
  /** True if the docs describe a difference for this call. An undocumented difference fails the check. */
  readonly mayDiffer?: boolean;
}

function stringOf(parts: Iterable<string>, minLength = 0, maxLength = 12): fc.Arbitrary<string> {
  return fc.string({ unit: fc.constantFrom(...parts), minLength, maxLength, size: "max" });
}

function joined(part: fc.Arbitrary<string>, separator: string, maxLength = 4): fc.Arbitrary<string> {
  return fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(separator));
}

function range(first: string, count: number): string[] {
  return Array.from({ length: count }, (_, n) => String.fromCodePoint((first.codePointAt(0) as number) + n));
}

const words = (letters: Iterable<string>, maxWords = 4): fc.Arbitrary<string> =>
  joined(stringOf(letters, 2, 8), " ", maxWords);

const LATIN = range("a", 26);
/** Characters that are each a whole grapheme cluster. */
const SIMPLE = [..."ab=/ é東😀"];
const JOINING = [..."ab=", "\u0301", "🇸", "🇪", "\r\n", "\n"];
const delimiter = stringOf("ab=", 1, 2);
const table = (cell: Iterable<string>, separator: string): fc.Arbitrary<string> =>
  joined(joined(stringOf(cell, 0, 5), separator), "\n", 5);
const withFinalNewline = (text: fc.Arbitrary<string>): fc.Arbitrary<string> => text.map((it) => `${it}\n`);
const indented = fc.tuple(stringOf(" \t", 0, 3), stringOf("ab", 1, 3)).map((it) => it.join(""));
const withBlanks = joined(fc.oneof(indented, stringOf(" ", 0, 3)), "\n");
const line = stringOf("ab é\t\n\r'\"\\#$`");
const DOLLAR_QUOTE_OR_CRLF = /\$(?:\\\n)*['"]|\r\n/;
const ESCAPES = String.raw`a 7 é \n \t \b \f \v \r \\ \/ \' \" \0 \12 \377 \47 \x41 \xe9 \u00e9 \u{1F980} \q \x \u{d800}`;

const SCRIPTS: Readonly<Record<string, readonly string[]>> = {
  "Western European letters": [...LATIN, ..."àâäåæçéèêíñóöøßüœ"],
  "Polish and Czech letters": [...LATIN, ..."ąćęłńśźżčďěřšůž"],
  Russian: range("а", 32),
  Greek: range("α", 25),
  Arabic: range("ا", 20),
  Hebrew: range("א", 27),
  Devanagari: [...range("क", 20), "का", "री"],
  Kana: range("ぁ", 83),
  Chinese: range("一", 3000),
  Hangul: range("가", 3000),
  Emoji: range("😀", 60),
};

export const SAMPLES: readonly Sample[] = [
  ...["after", "before"].flatMap((name) =>
    ["", " -l", " -i -s", " -l -i"].map((flags) => ({
      code: `str ${name} $it.b${flags}`,
      a: stringOf(SIMPLE),
      b: delimiter,
    })),
  ),
  ...["", " -l", " -s"].map((flags) => ({
    code: `str between $it.b $it.c${flags}`,
    a: stringOf("ab=é"),
    b: delimiter,
  })),
  { code: "str after $it.b", title: "joined clusters", a: stringOf(JOINING), b: delimiter, mayDiffer: true },
  { code: "str common-prefix $it.b", a: stringOf("a東"), b: stringOf("a東") },
  { code: "[$in $it.b $it.c] | str common-prefix", a: stringOf("a😀"), b: stringOf("a😀") },
  { code: "str increment --by ($it.n - 5)", a: stringOf("0019a.-é") },
  { code: "str shl-split", a: line.filter((it) => !DOLLAR_QUOTE_OR_CRLF.test(it)) },
  { code: "str shl-split", title: "dollar quotes, CRLF", a: line, mayDiffer: true },
  { code: "str shl-quote", a: stringOf("aé|&;<>()$`\\\"'*?[]#~=% \t\n-/:,.@+_", 0, 3) },
  { code: "str shl-quote", title: "braces, ! and ^", a: stringOf("ab{}!^", 0, 3), mayDiffer: true },
  { code: "str unescape", a: stringOf(ESCAPES.split(" "), 0, 5) },
  ...ALGORITHMS.flatMap(({ short }) =>
    ["", " -n"].map((flag) => ({
      code: `str similarity $it.b -a ${short}${flag}`,
      a: stringOf("abcd東😀"),
      b: stringOf("abcd東😀"),
      mayDiffer: short.startsWith("jar"),
    })),
  ),
  {
    code: "str similarity $it.b",
    title: "joined clusters",
    a: stringOf(JOINING),
    b: stringOf(JOINING),
    mayDiffer: true,
  },
  ...["-b", "-f", "-z"].map((flag) => ({
    code: `str compress ${flag} | encode hex`,
    a: words(LATIN, 40),
    mayDiffer: true,
  })),
  ...["", " -e '...'", " -e '' --pad", " --pad -a right", " --pad -a center"].map((flags) => ({
    code: `str truncate -w $it.n${flags}`,
    a: stringOf([...SIMPLE, "e\u0301", "👩‍🚀"]),
  })),
  { code: "str truncate -w $it.n", title: "several lines", a: stringOf("abc\n\t"), mayDiffer: true },
  { code: "str align", a: withFinalNewline(table(SIMPLE, "\t")) },
  { code: "str align -s '::' -p ($it.n mod 3) -m $it.n", a: withFinalNewline(table(SIMPLE, "::")) },
  { code: "str align", title: "no final line ending", a: table(SIMPLE, "\t").filter((it) => !it.endsWith("\n\t")) },
  {
    code: "str align",
    title: "colours, joined emoji",
    a: withFinalNewline(table(["a", "\x1b[1mb\x1b[0m", "👩‍🚀"], "\t")),
    mayDiffer: true,
  },
  { code: "str indent '> '", a: joined(indented, "\n") },
  { code: "str indent '> '", title: "blank lines", a: withBlanks, mayDiffer: true },
  { code: "str dedent", a: joined(indented, "\n") },
  { code: "str dedent", title: "blank lines", a: withBlanks, mayDiffer: true },
  { code: "str dedent", title: "CRLF", a: joined(indented, "\r\n"), mayDiffer: true },
  { code: "str wrap -w ($it.n + 10)", a: words(LATIN, 30) },
  { code: "str wrap -w ($it.n + 1)", title: "long words", a: words(LATIN, 30) },
  { code: "str wrap -w ($it.n + 10)", title: "punctuation", a: words([...LATIN, ..."-/.,() "], 30), mayDiffer: true },
  { code: "str wrap -o -w ($it.n + 10)", a: words(LATIN, 30), mayDiffer: true },
  { code: "str deunicode", title: "ASCII", a: stringOf(range(" ", 95)) },
  {
    code: "str slug",
    title: "ASCII without apostrophes",
    a: stringOf(range(" ", 95).filter((it) => !"'`".includes(it))),
  },
  ...Object.entries(SCRIPTS).flatMap(([title, letters]) =>
    ["str deunicode", "str slug"].map((code) => ({
      code,
      title,
      a: words(letters),
      mayDiffer: !title.endsWith("letters"),
    })),
  ),
];
