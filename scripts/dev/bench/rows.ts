/**
 * The comparisons that `make bench` runs. Every `input`, `code` and `compare` is Nushell code, which runs in the
 * directory of the generated input files. `{plugin}` in the code is replaced with the contender's plugin name.
 */

/** One of the implementations that a row times. */
export interface Contender {
  readonly label: string;
  /** The registered plugin name, which starts with `rust_` for a Rust plugin. A built-in command has none. */
  readonly plugin?: string;
  readonly code: string;
  /** The target for our time divided by this contender's: the ratio should not exceed it. */
  readonly target?: number | undefined;
  /** The target for our time minus this contender's, in milliseconds. */
  readonly extraMs?: number;
  /** Set for a contender that does no work, whose result is therefore not compared with ours. */
  readonly isFloor?: boolean;
}

export interface Row {
  readonly title: string;
  /** Evaluated once before the timing starts, and piped into each contender. */
  readonly input?: string;
  readonly plugin: string;
  readonly code: string;
  /** Reduces a result to what every contender must agree on. */
  readonly compare?: string;
  /** Stop the plugin before each round, so that its start is timed. */
  readonly cold?: boolean;
  /** The number of timed rounds. The default is seven; short rows are noisier, and so get more. */
  readonly rounds?: number;
  readonly others: readonly Contender[];
}

/** Releases whose values differ from the pinned Nushell's, so that the bridge must translate every value. */
export const OLDER_RELEASES: Readonly<Record<string, string>> = { older: "0.109.1", oldest: "0.93.0" };

const NAMES = "open --raw names.txt | lines";
/** The slowest rows use fewer items, so that a whole run takes only a few minutes. */
const FEWER_NAMES = "open --raw fewer-names.txt | lines";
const PHRASES = "open --raw phrases.txt | lines";
const TABLE = `${FEWER_NAMES} | enumerate | each {|it| {
  name: $it.item, type: file, size: ($it.index | into filesize), modified: 2030-01-01T00:00:00Z,
  mode: 'rw-r--r--', inode: $it.index, readonly: false, ratio: 0.5
} }`;
const IDS = "1..10000 | each {|n| $'01Q3DCBD00($n * 7919 | fill -a right -c 0 -w 16)' }";
const INSERT_ARGUMENTS = "twice {|row| $row.index * 2 }";
const COUNT_VALID_IDS = "uniq | where $it =~ '^[0-9A-HJKMNP-TV-Z]{26}$' | length";

const rust = (code: string, target?: number): Contender => ({ label: "Rust", plugin: "rust_yardstick", code, target });
const noop = (code: string, target?: number): Contender => ({
  label: "no work",
  plugin: "noop",
  code,
  target,
  isFloor: true,
});
const bare = (code: string, target?: number): Contender => ({
  ...noop(code, target),
  label: "bare Bun",
  plugin: "bare",
});
const builtIn = (code: string, name = code): Contender => ({ label: `\`${name}\``, code });

export const ROWS: readonly Row[] = [
  {
    title: "`len`, a stream of 100,000 strings",
    plugin: "len",
    code: `${NAMES} | len | math sum`,
    others: [rust(`${NAMES} | rust-len | math sum`, 0.6), noop(`${NAMES} | noop | math sum`)],
  },
  {
    title: "`len`, a list of 100,000",
    input: NAMES,
    plugin: "len",
    code: "len",
    others: [rust("rust-len", 0.8), builtIn("str length"), noop("noop", 1.3)],
  },
  {
    title: "`len name`, a table of 20,000 by 8",
    input: TABLE,
    plugin: "len",
    code: "len name",
    others: [rust("rust-len name"), noop("noop --echo", 1.15)],
  },
  {
    title: "`len -g`, a list of 100,000 in six scripts",
    input: PHRASES,
    plugin: "len",
    code: "len -g",
    others: [builtIn("str length -g"), rust("rust-len -g"), noop("noop", 1.4)],
  },
  ...["str width", "len -w"].map((code) => ({
    title: `\`${code}\`, that list`,
    input: PHRASES,
    plugin: code === "len -w" ? "len" : "str_tools",
    code,
    // Widths differ from grapheme counts, so only the number of results is compared. The tests check the widths.
    compare: "length",
    others: [builtIn("str length -g"), noop("noop", 1.4)],
  })),
  {
    title: "`len -g`, a 16 MB byte stream",
    plugin: "len",
    code: "open --raw large.txt | len -g",
    others: [rust("open --raw large.txt | rust-len -g", 0.7), noop("open --raw large.txt | noop")],
  },
  {
    title: "2,000 single calls of `random ulid`",
    rounds: 15,
    plugin: "ulid",
    code: "1..2000 | each { null | random ulid }",
    compare: COUNT_VALID_IDS,
    others: [
      { label: "Rust", plugin: "rust_ulid", code: "1..2000 | each { null | random ulid }", target: 0.85 },
      bare("1..2000 | each { null | noop }"),
    ],
  },
  {
    title: "2,000 single calls of `len`",
    rounds: 15,
    input: `${NAMES} | first 2000`,
    plugin: "len",
    code: "each { len }",
    others: [rust("each { rust-len }", 0.85), bare("each { noop }")],
  },
  {
    title: "Generate 10,000 ids",
    rounds: 5,
    plugin: "ulid",
    code: "ulid stream 10000",
    compare: COUNT_VALID_IDS,
    others: ["each", "par-each"].map((loop) => ({
      label: `Rust, \`${loop}\``,
      plugin: "rust_ulid",
      code: `1..10000 | ${loop} { null | random ulid }`,
      target: 0.1,
    })),
  },
  {
    title: "Parse 10,000 ids",
    rounds: 5,
    input: IDS,
    plugin: "ulid",
    code: "parse ulid",
    others: ["each", "par-each --keep-order"].map((loop) => ({
      label: `Rust, \`${loop.split(" ")[0]}\``,
      plugin: "rust_ulid",
      code: `${loop} { parse ulid }`,
      target: 0.1,
    })),
  },
  {
    title: "`str wrap`, 1 MB of prose",
    rounds: 21,
    input: "open --raw prose.txt | decode utf-8",
    plugin: "str_tools",
    code: "str wrap",
    others: [{ label: "Rust", plugin: "rust_strutils", code: "str wrap", target: 0.5 }],
  },
  {
    title: "A closure over 20,000 rows",
    rounds: 5,
    input: `${FEWER_NAMES} | enumerate`,
    plugin: "demo",
    code: `demo insert ${INSERT_ARGUMENTS}`,
    others: [rust(`rust-insert ${INSERT_ARGUMENTS}`, 0.5), builtIn(`insert ${INSERT_ARGUMENTS}`, "insert")],
  },
  ...[
    { work: "a stream of 20,000", code: `${FEWER_NAMES} | rust-len | math sum` },
    { work: "a list of 20,000", input: FEWER_NAMES, code: "rust-len" },
    { work: "2,000 single calls", code: "1..2000 | each { 'four' | rust-len }" },
  ].flatMap(({ work, ...row }) =>
    ["same", ...Object.keys(OLDER_RELEASES)].map((build) => ({
      ...row,
      title: `Bridged Rust plugin of ${OLDER_RELEASES[build] ?? "this release"}, ${work}`,
      plugin: `bridged_${build}`,
      others: [
        { ...rust(row.code, build === "same" ? 1.05 : 1.4), label: "direct" },
        ...(build === "same" ? [] : [{ label: "only copied", plugin: "copied", code: row.code }]),
      ],
    })),
  ),
  ...[
    { when: "after a stop", code: "'four' | rust-len" },
    // A new shell starts a Rust plugin twice: first on stdio, then on a local socket.
    {
      when: "in a new shell",
      code: `^$nu.current-exe -n -c "plugin use --plugin-config registry.msgpackz {plugin}; 'four' | rust-len"`,
    },
  ].map(({ when, code }) => ({
    title: `Bridged Rust plugin of this release, the first call ${when}`,
    plugin: "bridged_same",
    code,
    cold: true,
    rounds: 31,
    others: [{ ...rust(code), label: "direct", extraMs: 20 }],
  })),
  ...[
    { plugin: "len", code: "'four' | len", peer: rust("'four' | rust-len") },
    {
      plugin: "ulid",
      code: "null | random ulid",
      peer: { label: "Rust", plugin: "rust_ulid", code: "null | random ulid" },
    },
    {
      plugin: "str_tools",
      code: "'a' | str indent b",
      peer: { label: "Rust", plugin: "rust_strutils", code: "'a' | str indent b" },
    },
  ].map(({ plugin, code, peer }) => ({
    title: `First call of \`${plugin}\`, with its start`,
    plugin,
    code,
    cold: true,
    rounds: 31,
    compare: "ignore",
    others: [bare("[] | noop", 1.25), noop("[] | noop"), peer],
  })),
];
