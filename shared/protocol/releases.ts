/**
 * The differences between Nushell releases. They were found by comparing every serialized type in the crates
 * `nu-protocol` and `nu-plugin-protocol`, and how a call is parsed and evaluated, in each minor release from 0.98 to
 * 0.116. Other code checks a `Dialect` instead of a release number, except for the table of legacy releases in the
 * bridge.
 *
 * Nushell ignores unknown keys and treats a missing optional key as `None`, so such changes are not listed. An unknown
 * variant or a missing required key is fatal.
 */

/** The first release that sends a Hello message. */
export const FIRST_HELLO_MINOR = 91;
export const OLDEST_MINOR = 98;
export const OLDEST_RELEASE: string = `0.${OLDEST_MINOR}.0`;
export const NEWEST_MINOR = 116;

/** The minor release that introduced each change. */
const CHANGES = {
  /** In the configuration, a menu's source is an optional closure instead of any value. */
  menuClosures: 99,
  /** `plugin list` reads the registry. Earlier releases list only the loaded plugins. */
  listsRegistry: 100,
  /** In the configuration, hooks are lists. */
  hookLists: 101,
  /** In the configuration, ANSI colouring has three states, and the banner setting is any value. */
  autoColouring: 102,
  /** The engine checks a command's input against its declared types at run time, as well as at parse time. */
  checksInput: 102,
  /** `//` on a custom value is no longer sent as `/`. */
  floorDivision: 104,
  /** The column members of a cell path have a required `casing` field. */
  casing: 105,
  /** In the configuration, the banner is one of three kinds. */
  bannerKinds: 106,
  /** A bare path argument is no longer made absolute. */
  relativePaths: 106,
  /** Following a cell path into a custom value sends the member's options along with its key. */
  followOptions: 108,
  /** `collect` is handled by the compiler, like the commands in `KEYWORDS`. */
  compiledCollect: 111,
  /** Metadata has a required `path_columns` field, which replaces the data source `Ls`. */
  pathColumns: 111,
  /** A float range's items are rounded to its step, and a range shorter than 1 has a fractional default step. */
  roundedRanges: 114,
  /** Ranges and cell paths are encoded as strings instead of maps. No release accepts both forms. */
  textForms: 114,
  /** `let` fails if a command returns a different type than it declares. */
  checksOutput: 114,
  /** A flag whose value is null is omitted, unless its shape allows null. */
  dropsNullFlags: 116,
} as const;

/** The releases that changed the instructions of Nushell's intermediate representation (IR), or the values in them. */
const IR_CHANGES = [111, 112, 114, 115, 116];

interface EnumVariants {
  /** The variants that every release has, separated by whitespace. */
  readonly always: string;
  /** The other variants, each with the minor releases that added it, removed it and restored it, in that order. */
  readonly versioned?: Readonly<Record<string, readonly number[]>>;
}

const ENUMS = {
  Value: {
    always:
      "Binary Bool CellPath Closure Custom Date Duration Error Filesize Float Glob Int List Nothing Range Record String",
  },
  Message: { always: "Hello Call CallResponse EngineCall EngineCallResponse Data End Drop Ack Signal Option Goodbye" },
  Signal: { always: "Interrupt Reset" },
  Option: { always: "GcDisabled" },
  Item: { always: "List Raw" },
  Pipeline: { always: "Empty Value ListStream ByteStream" },
  DataSource: { always: "None HtmlThemes FilePath", versioned: { Ls: [0, 113] } },
  Call: { always: "Metadata Signature Run CustomValueOp", versioned: { GetCompletion: [109] } },
  Reply: { always: "Error Metadata Signature Ordering PipelineData", versioned: { Ok: [108], CompletionItems: [109] } },
  EngineCall: {
    always: `GetConfig GetPluginConfig GetEnvVar GetEnvVars GetCurrentDir AddEnvVar GetHelp EnterForeground LeaveForeground
      GetSpanContents EvalClosure FindDecl CallDecl`,
    versioned: { GetBlockIR: [110] },
  },
  EngineCallResponse: { always: "Error PipelineData Config ValueMap Identifier", versioned: { IrBlock: [110] } },
  CustomValueOp: {
    always: "ToBaseValue FollowPathInt FollowPathString PartialCmp Operation Dropped",
    versioned: { Save: [108] },
  },
  Operator: { always: "Comparison Math Boolean Bits Assignment" },
  Comparison: {
    always: `Equal NotEqual LessThan GreaterThan LessThanOrEqual GreaterThanOrEqual RegexMatch NotRegexMatch In NotIn
      StartsWith EndsWith`,
    versioned: { Has: [102], NotHas: [102], NotStartsWith: [108], NotEndsWith: [108] },
  },
  Math: {
    always: "Multiply Divide Modulo Pow",
    versioned: {
      Plus: [0, 103],
      Add: [103],
      Minus: [0, 103],
      Subtract: [103],
      FloorDivision: [0, 103],
      FloorDivide: [103],
      Append: [0, 101],
      Concat: [101, 103],
      Concatenate: [103],
    },
  },
  Boolean: { always: "And Or Xor" },
  Bits: { always: "BitOr BitXor BitAnd ShiftLeft ShiftRight" },
  Assignment: {
    always: "Assign MultiplyAssign DivideAssign",
    versioned: {
      PlusAssign: [0, 103],
      AddAssign: [103],
      MinusAssign: [0, 103],
      SubtractAssign: [103],
      AppendAssign: [0, 101],
      ConcatAssign: [101, 103],
      ConcatenateAssign: [103],
    },
  },
  Type: {
    always: `Any Binary Bool CellPath Closure Custom Date Duration Error Filesize Float Glob Int List Nothing Number Range
      Record String Table`,
    versioned: { ListStream: [0, 101], Signature: [0, 102], Block: [0, 102, 106], OneOf: [109] },
  },
  Shape: {
    always: `Any Binary Block Boolean CellPath Closure DateTime Directory Duration Error Expression ExternalArgument
      Filepath Filesize Float FullCellPath GlobPattern ImportPattern Int Keyword List MatchBlock MathExpression Nothing
      Number OneOf Operator Range Record RowCondition Signature String Table VarWithOptType`,
    versioned: { CompleterWrapper: [0, 107], ExternalSignature: [112] },
  },
  Category: {
    always: `Bits Bytes Chart Conversions Core Custom Database Date Debug Default Env Experimental FileSystem Filters Formats
      Generators Hash History Math Misc Network Path Platform Plugin Random Removed Shells Strings System Viewers`,
    versioned: { Deprecated: [101] },
  },
  Completion: { always: "List Command", versioned: { Builtin: [115] } },
  CompletionAlgorithm: { always: "Prefix Fuzzy", versioned: { Substring: [104] } },
  EditMode: { always: "Emacs Vi", versioned: { Helix: [115] } },
  ErrorStyle: { always: "Fancy Plain", versioned: { Short: [110], Nested: [110] } },
  TableMode: {
    always: `Rounded Basic Thin Light Compact WithLove CompactDouble Reinforced Heavy None Psql Markdown Dots Restructured
      AsciiRounded BasicCompact`,
    versioned: { Single: [105], Double: [106], Frameless: [112] },
  },
} as const satisfies Record<string, EnumVariants>;

/** The successive names of each renamed variant, oldest first. */
const RENAMED_VARIANTS: readonly (readonly string[])[] = [
  ["Plus", "Add"],
  ["Minus", "Subtract"],
  ["FloorDivision", "FloorDivide"],
  ["Append", "Concat", "Concatenate"],
  ["PlusAssign", "AddAssign"],
  ["MinusAssign", "SubtractAssign"],
  ["AppendAssign", "ConcatAssign", "ConcatenateAssign"],
];

/** Commands that the parser or compiler handles. Calling one as a command fails, and makes most releases panic. */
const KEYWORDS = "break,const,continue,export-env,for,if,let,loop,match,mut,overlay hide,return,try,unlet,while";

export type EnumName = keyof typeof ENUMS;

/**
 * The protocol as one release speaks it. Two dialects are the same exactly if `minor` is equal. `name` is for messages.
 */
export type Dialect = { readonly minor: number; readonly name: string } & {
  readonly [Change in keyof typeof CHANGES]: boolean;
};

/** A release that is newer than this table gets the newest dialect. */
export function dialectFor(minor: number, name = `0.${minor}`): Dialect {
  const changes = Object.entries(CHANGES).map(([change, since]) => [change, minor >= since]);
  return { minor, name, ...Object.fromEntries(changes) };
}

const universalVariants = new Map<EnumName, ReadonlySet<string>>();

/** Whether every release has this variant. */
export function isUniversal(family: EnumName, name: string): boolean {
  const names = universalVariants.get(family) ?? new Set(ENUMS[family].always.split(/\s+/));
  universalVariants.set(family, names);
  return names.has(name);
}

function changesOf(family: EnumName, name: string): readonly number[] | undefined {
  const { versioned = {} }: EnumVariants = ENUMS[family];
  return Object.hasOwn(versioned, name) ? versioned[name] : undefined;
}

export function isListed(family: EnumName, name: string): boolean {
  return isUniversal(family, name) || changesOf(family, name) !== undefined;
}

/**
 * Returns a release's name for a variant, or undefined if the release lacks it. A release that is newer than this table
 * is assumed to have every unlisted variant.
 */
export function variantNameIn({ minor }: Dialect, family: EnumName, name: string): string | undefined {
  if (isUniversal(family, name)) return name;
  if (!isListed(family, name)) return minor > NEWEST_MINOR ? name : undefined;
  const names = RENAMED_VARIANTS.find((candidate) => candidate.includes(name)) ?? [name];
  return names.find(
    (candidate) => (changesOf(family, candidate) ?? []).filter((change) => minor >= change).length % 2 === 1,
  );
}

export function latestName(name: string): string {
  return RENAMED_VARIANTS.find((names) => names.includes(name))?.at(-1) ?? name;
}

export function haveSameIr(a: Dialect, b: Dialect): boolean {
  return IR_CHANGES.every((change) => a.minor >= change === b.minor >= change);
}

export function isKeyword(command: string, dialect: Dialect): boolean {
  return command === "collect" ? dialect.compiledCollect : KEYWORDS.split(",").includes(command);
}

/** Returns the variants that the table lists for a release. `make check-releases` compares them with its source. */
export function listVariants(dialect: Dialect, family: EnumName): string[] {
  const { always, versioned = {} }: EnumVariants = ENUMS[family];
  const names = [...always.split(/\s+/), ...Object.keys(versioned)];
  return names.filter((name) => variantNameIn(dialect, family, name) === name);
}
