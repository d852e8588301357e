/**
 * How Nushell's releases differ. It comes from comparing every serialized type in the crates `nu-protocol` and
 * `nu-plugin-protocol`, and how a call is parsed and evaluated, in each minor release from 0.98 to 0.116. No other
 * place names a release, except the bridge's table of earlier ones.
 *
 * A reader ignores a key that it does not know, and takes an absent option for none, so such keys are not listed. An
 * unknown variant or a missing key is fatal.
 */

/** No earlier release sends a Hello. */
export const FIRST_HELLO_MINOR = 91;
export const OLDEST_MINOR = 98;
export const OLDEST_RELEASE: string = `0.${OLDEST_MINOR}.0`;
export const NEWEST_MINOR = 116;

/** The minor release that brought each change. */
const CHANGES = {
  /** In the configuration, a menu's source is a closure or nothing, no longer any value. */
  menuClosures: 99,
  /** `plugin list` reads the registry. Before, it shows only what was loaded. */
  listsRegistry: 100,
  /** In the configuration, hooks are lists. */
  hookLists: 101,
  /** In the configuration, colouring has three states, and the banner is any value. */
  autoColouring: 102,
  /** The engine checks a command's input against its declared types when it runs, and no longer only when it parses. */
  checksInput: 102,
  /** `//` on a custom value is no longer sent as `/`. */
  floorDivision: 104,
  /** A cell path's columns have a `casing`, which is required. */
  casing: 105,
  /** In the configuration, the banner is one of three kinds. */
  bannerKinds: 106,
  /** A bare path argument is no longer made absolute. */
  relativePaths: 106,
  /** Following a path into a custom value says more than the key. */
  followOptions: 108,
  /** `collect` is compiled away like the keywords below. */
  compiledCollect: 111,
  /** Metadata has `path_columns`, which is required, and which replaces the source `Ls`. */
  pathColumns: 111,
  /** A float range's items are rounded to its step, and one shorter than 1 gets a finer step by default. */
  roundedRanges: 114,
  /** Ranges and cell paths travel as text. Neither side takes the other form. */
  textForms: 114,
  /** `let` fails if a command gives another type than it declares. */
  checksOutput: 114,
  /** A flag that is given null is left out, unless its shape allows null. */
  dropsNullFlags: 116,
} as const;

/** The releases that changed the instructions of compiled code, or the values in them. */
const IR_CHANGES = [111, 112, 114, 115, 116];

interface EnumVariants {
  /** The variants of every release. */
  readonly always: string;
  /** The others, with the minor release that brought each, the one that removed it, and the one that restored it. */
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
  Answer: { always: "Error PipelineData Config ValueMap Identifier", versioned: { IrBlock: [110] } },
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

/** The names that one variant has had. */
const RENAMED_VARIANTS: readonly (readonly string[])[] = [
  ["Plus", "Add"],
  ["Minus", "Subtract"],
  ["FloorDivision", "FloorDivide"],
  ["Append", "Concat", "Concatenate"],
  ["PlusAssign", "AddAssign"],
  ["MinusAssign", "SubtractAssign"],
  ["AppendAssign", "ConcatAssign", "ConcatenateAssign"],
];

/** The parser or compiler deals with these. Run as commands they fail, and on most releases panic the shell. */
const KEYWORDS = "break,const,continue,export-env,for,if,let,loop,match,mut,overlay hide,return,try,unlet,while";

export type EnumName = keyof typeof ENUMS;

/** Two sides agree just if `minor` is the same. `name` is for messages. */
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

/** What a release calls a variant, if it has it. One that is newer than this table may have any that is not listed. */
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
