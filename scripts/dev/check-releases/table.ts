/** Compares the table in `shared/protocol/releases.ts` with the schema of a release. */
import {
  type Dialect,
  dialectFor,
  type EnumName,
  haveSameIr,
  listVariants,
} from "../../../shared/protocol/releases.ts";
import { ATTRIBUTES_KEY } from "./rust-parser.ts";
import { diffSchemas, MESSAGE_TYPES, type Schema, selectReachable } from "./schema.ts";

/** The Rust enums behind each entry of the table. */
const RUST_ENUMS: Readonly<Record<EnumName, readonly string[]>> = {
  Value: ["Value"],
  Message: MESSAGE_TYPES,
  Signal: ["SignalAction"],
  Option: ["PluginOption"],
  Item: ["StreamData"],
  Pipeline: ["PipelineDataHeader"],
  DataSource: ["DataSource"],
  Call: ["PluginCall"],
  Reply: ["PluginCallResponse"],
  EngineCall: ["EngineCall"],
  EngineCallResponse: ["EngineCallResponse"],
  CustomValueOp: ["CustomValueOp"],
  Operator: ["Operator"],
  Comparison: ["Comparison"],
  Math: ["Math"],
  Boolean: ["Boolean"],
  Bits: ["Bits"],
  Assignment: ["Assignment"],
  Type: ["Type"],
  Shape: ["SyntaxShape"],
  Category: ["Category"],
  Completion: ["Completion"],
  CompletionAlgorithm: ["CompletionAlgorithm"],
  EditMode: ["EditBindings"],
  ErrorStyle: ["ErrorStyle"],
  TableMode: ["TableMode"],
};

/** Enums that the oldest release lacks altogether, with the minor release that added each. */
const ENUM_ADDED_IN: Partial<Record<EnumName, number>> = { Completion: 108 };

/** The first release that sends compiled code (IR) to plugins. */
const FIRST_IR_MINOR = 110;

/**
 * The dialect's flags that are visible in the types. A flag must be set exactly when the member exists and matches the
 * pattern. The other flags are changes of behaviour, which only running the release can confirm.
 */
const FLAG_EVIDENCE: readonly (readonly [flag: keyof Dialect, type: string, member: string, pattern: RegExp])[] = [
  ["menuClosures", "ParsedMenu", "source", /Closure/],
  ["hookLists", "Hooks", "pre_prompt", /^Vec/],
  ["autoColouring", "Config", "use_ansi_coloring", /UseAnsiColoring/],
  ["bannerKinds", "Config", "show_banner", /BannerKind/],
  ["followOptions", "CustomValueOp", "FollowPathInt", /optional/],
  ["pathColumns", "PipelineMetadata", "path_columns", /^Vec/],
  ["textForms", "CellPath", "(impl Serialize)", /to_string/],
];

function checkEnum(dialect: Dialect, schema: Schema, family: EnumName): string[] {
  const label = RUST_ENUMS[family].join(" or ");
  const actual = new Set<string>();
  for (const name of RUST_ENUMS[family]) {
    const members = schema.get(name)?.members;
    if (!members) return dialect.minor < (ENUM_ADDED_IN[family] ?? 0) ? [] : [`found no serialized enum ${name}`];
    // An attribute such as `rename_all` or `untagged` changes every variant at once.
    if (members.has(ATTRIBUTES_KEY))
      return [`${name} has ${members.get(ATTRIBUTES_KEY)}, which this check cannot apply`];
    for (const variant of members.keys()) actual.add(variant);
  }
  const listed = new Set(listVariants(dialect, family));
  return [
    ...[...actual.difference(listed)].map(
      (name) => `${label} has the variant ${name}, but the table's ${family} does not`,
    ),
    ...[...listed.difference(actual)].map(
      (name) => `the table's ${family} has the variant ${name}, but ${label} does not`,
    ),
  ];
}

function checkFlags(dialect: Dialect, schema: Schema): string[] {
  return FLAG_EVIDENCE.flatMap(([flag, type, member, pattern]) => {
    const definition = schema.get(type)?.members.get(member);
    if (dialect[flag] === pattern.test(definition ?? "")) return [];
    return `the table's ${flag} is ${dialect[flag]}, but ${type}.${member} is ${definition ?? "missing"}`;
  });
}

function checkIr(dialect: Dialect, schema: Schema, previous: Schema): string[] {
  if (dialect.minor <= FIRST_IR_MINOR) return [];
  const changes = diffSchemas(selectReachable(previous, ["IrBlock"]), selectReachable(schema, ["IrBlock"]));
  if (changes.length === 0 || !haveSameIr(dialectFor(dialect.minor - 1), dialect)) return [];
  return [`IR_CHANGES lacks ${dialect.minor}, but the types in IrBlock changed:\n${changes.join("\n")}`];
}

/** Returns each way in which the table disagrees with a release. `previous` is the schema of the release before it. */
export function findDisagreements(minor: number, schema: Schema, previous: Schema): string[] {
  const dialect = dialectFor(minor);
  return [
    ...(Object.keys(RUST_ENUMS) as EnumName[]).flatMap((family) => checkEnum(dialect, schema, family)),
    ...checkFlags(dialect, schema),
    ...checkIr(dialect, schema, previous),
  ];
}
