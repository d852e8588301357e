/** How `make bench-growth` calls each command. A command that is not listed here gets text and no arguments. */

/** The nearest other way to do the same work: a built-in command, a command of a Rust plugin, or a standard tool. */
export type Peer = { readonly code: string; readonly plugin?: string } | { readonly program: readonly string[] };

export interface GrowthCase {
  readonly args?: string;
  /** The default is text. A command with no input can read the number of results to make from `$input`. */
  readonly takes?: "ids" | "nothing";
  /** Nushell code that turns a text or an id, or a list of them, into what the command accepts. */
  readonly prepare?: string;
  /** Set if one text gives a stream, of which only the start is read. Nushell would need minutes for all of it. */
  readonly streams?: boolean;
  /** The share of each input that a command gets, if it is too slow or its result too large for all of it. */
  readonly share?: number;
  readonly peer?: Peer;
}

const builtIn = (code: string): Peer => ({ code });
const tool = (command: string): Peer => ({ program: command.split(" ") });
const strutils = (code: string): Peer => ({ code, plugin: "strutils" });

/** A command that `nu_plugin_strutils` has too. */
const shared = (name: string, args = "", rest: GrowthCase = {}): GrowthCase => ({
  args,
  peer: strutils(`${name} ${args}`),
  ...rest,
});

const ids = (prepare?: string): GrowthCase[] => [{ takes: "ids", ...(prepare && { prepare }) }];

export const CASES: Readonly<Record<string, readonly GrowthCase[]>> = {
  len: [
    { peer: builtIn("str length") },
    { args: "-c", peer: builtIn("str length --chars") },
    { args: "-g", peer: builtIn("str length -g") },
    { args: "-w", peer: tool("wc -L") },
    { args: "-g --unicode-10", share: 0.02, peer: builtIn("str length -g") },
  ],
  "str width": [{ peer: tool("wc -L") }],
  "str pad": [{ args: "12 -a center", peer: builtIn("fill -w 12 -a center") }],
  "str truncate": [
    { args: "40 -p middle", peer: tool("cut -c 1-40") },
    { args: "40 --words", peer: tool("cut -c 1-40") },
    { args: "50000 -u bytes", peer: builtIn("str substring ..50000") },
  ],
  "str slice": [{ args: "5..-5", peer: builtIn("str substring -g 5..-5") }],
  "str align": [
    { args: ",", peer: tool("column -t -s , -l 2") },
    { args: "-s , -a numbers", peer: strutils("str align -s ,") },
  ],
  "str expand-tabs": [{ peer: tool("expand") }],
  "str indent": [shared("str indent", "x")],
  "str dedent": [shared("str dedent")],
  "str wrap": [
    shared("str wrap"),
    shared("str wrap", "--optimal-fit"),
    ...["--reflow", "--syntax markdown", "--syntax commit"].map((args) => ({ args, peer: tool("fmt") })),
    { args: "--comment '#' --refill", prepare: "str indent '# '", peer: tool("fmt -p #") },
  ],
  "str graphemes": [{ streams: true, peer: builtIn("split chars -g") }],
  "str words": [{ streams: true, peer: builtIn("split words") }],
  "str locate": [{ args: "a", streams: true, peer: tool("grep -ob a") }],
  "str inspect": [{ streams: true, share: 0.1, peer: tool("uconv -x any-name") }],
  "str reveal": [{ peer: tool("cat -v") }],
  "str normalize": [{ peer: tool("uconv -x nfc") }],
  "str casefold": [{ peer: builtIn("str downcase") }],
  "str unaccent": [{ args: "--all", peer: tool("iconv -c -t ascii//translit") }],
  "str clean": ["", "--redraws"].map((args) => ({ args, peer: builtIn("ansi strip") })),
  "str deunicode": [shared("str deunicode")],
  "str slug": [shared("str slug"), { args: "--unicode", peer: strutils("str slug") }],
  "str after": [shared("str after", ", --last")],
  "str before": [shared("str before", ",")],
  "str between": [shared("str between", ", .")],
  "str increment": [shared("str increment", "", { prepare: "str replace --regex '^' '1 '" })],
  "str common-prefix": [shared("str common-prefix", "kitten")],
  "str similarity": [shared("str similarity", "kitten"), shared("str similarity", "kitten --all", { share: 0.1 })],
  "str shl-split": [shared("str shl-split", "", { streams: true, prepare: `str replace --all --regex "['\\"]" ''` })],
  "str shl-quote": [shared("str shl-quote")],
  "str escape": [{ peer: builtIn("to json") }, { args: "--html", peer: builtIn("url encode") }],
  "str unescape": [
    shared("str unescape", "", { prepare: "str escape" }),
    { args: "--html", prepare: "str escape --html", peer: builtIn("url decode") },
  ],
  "str compress": [shared("str compress")],
  "str decompress": [shared("str decompress", "", { prepare: "str compress" })],
  "bytes compress": [{ peer: tool("gzip -3") }],
  "bytes decompress": [{ prepare: "bytes compress", peer: tool("gzip -d") }],
  "random ulid": [{ takes: "ids", prepare: "parse ulid", peer: { code: "random ulid", plugin: "ulid" } }],
  "parse ulid": [{ takes: "ids", peer: { code: "parse ulid", plugin: "ulid" } }],
  "ulid validate": ids(),
  "ulid normalize": ids(),
  "ulid inspect": ids(),
  "ulid to-uuid": ids(),
  "ulid from-uuid": ids("ulid to-uuid"),
  "ulid to-bytes": ids(),
  "ulid from-bytes": ids("ulid to-bytes"),
  "ulid stream": [{ takes: "nothing", args: "$input", peer: builtIn("seq 1 $input | each { random uuid }") }],
  "ulid bounds": [{ takes: "nothing", args: "2030-01-01" }],
  ulid: [{ takes: "nothing" }],
};
