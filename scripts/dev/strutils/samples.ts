/** Generated calls for both plugins. `$it.a` is the input, `$it.b` and `$it.c` are strings, and `$it.n` is from 0 to 11. */
import * as fc from "fast-check";
import { ALGORITHMS } from "../../../plugins/str-tools/comparing/algorithms.ts";

export interface Sample {
  readonly title?: string;
  readonly code: string;
  readonly a: fc.Arbitrary<string>;
  readonly b?: fc.Arbitrary<string>;
  /** Whether the docs own up to a difference here. Any other fails the check. */
  readonly differs?: boolean;
}

function of(parts: Iterable<string>, minLength = 0, maxLength = 12): fc.Arbitrary<string> {
  return fc.string({ unit: fc.constantFrom(...parts), minLength, maxLength, size: "max" });
}

function joined(part: fc.Arbitrary<string>, gap: string, maxLength = 4): fc.Arbitrary<string> {
  return fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(gap));
}

function range(first: string, count: number): string[] {
  return Array.from({ length: count }, (_, n) => String.fromCodePoint((first.codePointAt(0) as number) + n));
}

const words = (letters: Iterable<string>, most = 4): fc.Arbitrary<string> => joined(of(letters, 2, 8), " ", most);

const LATIN = range("a", 26);
/** Each is a cluster by itself. */
const SIMPLE = [..."ab=/ é東😀"];
const JOINING = [..."ab=", "\u0301", "🇸", "🇪", "\r\n", "\n"];
const delimiter = of("ab=", 1, 2);
const table = (cell: Iterable<string>, gap: string): fc.Arbitrary<string> =>
  joined(joined(of(cell, 0, 5), gap), "\n", 5);
const ended = (text: fc.Arbitrary<string>): fc.Arbitrary<string> => text.map((it) => `${it}\n`);
const indented = fc.tuple(of(" \t", 0, 3), of("ab", 1, 3)).map((it) => it.join(""));
const withBlanks = joined(fc.oneof(indented, of(" ", 0, 3)), "\n");
const line = of("ab é\t\n\r'\"\\#$`");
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
      a: of(SIMPLE),
      b: delimiter,
    })),
  ),
  ...["", " -l", " -s"].map((flags) => ({ code: `str between $it.b $it.c${flags}`, a: of("ab=é"), b: delimiter })),
  { code: "str after $it.b", title: "joined clusters", a: of(JOINING), b: delimiter, differs: true },
  { code: "str common-prefix $it.b", a: of("a東"), b: of("a東") },
  { code: "[$in $it.b $it.c] | str common-prefix", a: of("a😀"), b: of("a😀") },
  { code: "str increment --by ($it.n - 5)", a: of("0019a.-é") },
  { code: "str shl-split", a: line.filter((it) => !DOLLAR_QUOTE_OR_CRLF.test(it)) },
  { code: "str shl-split", title: "dollar quotes, CRLF", a: line, differs: true },
  { code: "str shl-quote", a: of("aé|&;<>()$`\\\"'*?[]#~=% \t\n-/:,.@+_", 0, 3) },
  { code: "str shl-quote", title: "braces, ! and ^", a: of("ab{}!^", 0, 3), differs: true },
  { code: "str unescape", a: of(ESCAPES.split(" "), 0, 5) },
  ...ALGORITHMS.flatMap(({ short }) =>
    ["", " -n"].map((flag) => ({
      code: `str similarity $it.b -a ${short}${flag}`,
      a: of("abcd東😀"),
      b: of("abcd東😀"),
      differs: short.startsWith("jar"),
    })),
  ),
  { code: "str similarity $it.b", title: "joined clusters", a: of(JOINING), b: of(JOINING), differs: true },
  ...["-b", "-f", "-z"].map((flag) => ({
    code: `str compress ${flag} | encode hex`,
    a: words(LATIN, 40),
    differs: true,
  })),
  ...["", " -e '...'", " -e '' --pad", " --pad -a right", " --pad -a center"].map((flags) => ({
    code: `str truncate -w $it.n${flags}`,
    a: of([...SIMPLE, "e\u0301", "👩‍🚀"]),
  })),
  { code: "str truncate -w $it.n", title: "several lines", a: of("abc\n\t"), differs: true },
  { code: "str align", a: ended(table(SIMPLE, "\t")) },
  { code: "str align -s '::' -p ($it.n mod 3) -m $it.n", a: ended(table(SIMPLE, "::")) },
  { code: "str align", title: "no last line ending", a: table(SIMPLE, "\t").filter((it) => !it.endsWith("\n\t")) },
  {
    code: "str align",
    title: "colours, joined emoji",
    a: ended(table(["a", "\x1b[1mb\x1b[0m", "👩‍🚀"], "\t")),
    differs: true,
  },
  { code: "str indent '> '", a: joined(indented, "\n") },
  { code: "str indent '> '", title: "blank lines", a: withBlanks, differs: true },
  { code: "str dedent", a: joined(indented, "\n") },
  { code: "str dedent", title: "blank lines", a: withBlanks, differs: true },
  { code: "str dedent", title: "CRLF", a: joined(indented, "\r\n"), differs: true },
  { code: "str wrap -w ($it.n + 10)", a: words(LATIN, 30) },
  { code: "str wrap -w ($it.n + 1)", title: "long words", a: words(LATIN, 30) },
  { code: "str wrap -w ($it.n + 10)", title: "punctuation", a: words([...LATIN, ..."-/.,() "], 30), differs: true },
  { code: "str wrap -o -w ($it.n + 10)", a: words(LATIN, 30), differs: true },
  { code: "str deunicode", title: "ASCII", a: of(range(" ", 95)) },
  { code: "str slug", title: "ASCII less apostrophes", a: of(range(" ", 95).filter((it) => !"'`".includes(it))) },
  ...Object.entries(SCRIPTS).flatMap(([title, letters]) =>
    ["str deunicode", "str slug"].map((code) => ({
      code,
      title,
      a: words(letters),
      differs: !title.endsWith("letters"),
    })),
  ),
];
