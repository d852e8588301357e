/** The definition of an element-wise command, and the input and output types that follow from it. */
import { acceptsKind } from "../../protocol/decode.ts";
import type { CellPath } from "../../value/cell-path.ts";
import { parseType } from "../../value/parse-type.ts";
import { ANY, type NuType } from "../../value/type.ts";
import type { Value } from "../../value/value.ts";
import type { Arguments, CommandRunner } from "../definition.ts";
import type { Context } from "../routes.ts";
import type { Fold } from "./fold.ts";

/** The declaration passed to `textCommand` or `mapCommand`, without its inferred types. */
export interface MapDefinition {
  readonly name: string;
  readonly takes: readonly string[];
  readonly returns: string;
  readonly check?: (args: Arguments, context: Pick<Context, "engine">) => unknown;
  readonly map: (value: Value, args: Arguments) => unknown;
  readonly mapUtf8?: (bytes: Uint8Array, start: number, end: number, args: Arguments) => unknown;
  readonly fold?: (args: Arguments) => Fold<unknown>;
  readonly mapTogether?: (texts: string[], args: Arguments) => unknown[];
  readonly mapToStream?: (text: string, args: Arguments) => unknown;
  readonly selectsAllStrings?: boolean;
  readonly listHint?: string;
  readonly keepsByteOrderMark?: boolean;
  readonly firstPath?: (args: Arguments) => CellPath | string | undefined;
}

/** The parsed `takes` and `returns` of a definition. */
export class MapTypes {
  readonly returns: NuType;
  /** The accepted types as an error message names them, such as "string or binary". */
  readonly expected: string;
  readonly acceptsNull: boolean;
  /** Whether a string is accepted as a `string`, and not only as a path or a glob. */
  readonly acceptsText: boolean;
  private readonly takes: readonly NuType[];

  constructor(definition: MapDefinition) {
    this.takes = definition.takes.map(parseType);
    this.returns = parseType(definition.returns);
    this.expected = [
      ...new Set(this.takes.map(({ kind, text }) => (kind === "bigint" ? "int" : kind === "custom" ? text : kind))),
    ].join(" or ");
    this.acceptsNull = this.forKind("Nothing") !== undefined;
    this.acceptsText = this.forKind("String")?.kind === "string";
    if (this.takes.some(({ item }) => item)) throw new Error("`takes` names single values; lists of them follow");
    if (this.takes.some(({ kind }) => kind === "oneof")) throw new Error("list the alternatives in `takes` itself");
  }

  /**
   * The pairs for the command's signature. Older parsers use the first pair that matches. So where the output depends
   * on cell paths, as it does for any list, the first matching pair must allow every outcome.
   */
  inputOutputTypes(): ReturnType<CommandRunner["types"]> {
    const { takes, returns } = this;
    const listOf = ({ text }: NuType): NuType => parseType(`list<${text}>`);
    const record = parseType("record");
    const records = takes.filter(({ kind }) => kind === "record");
    const single = (type: NuType): [NuType, NuType] => [type, returns];
    return [
      ...takes.filter(({ kind }) => kind !== "record").map(single),
      [record, records.length > 0 ? ANY : record],
      ...records.filter(({ columns }) => columns.size > 0).map(single),
      [listOf(ANY), listOf(ANY)],
      ...takes
        .filter(({ kind }) => kind !== "nothing" && kind !== "record")
        .map((type) => [listOf(type), listOf(returns)] as const),
      [listOf(record), listOf(records.length > 0 ? ANY : record)],
      // From 0.102 the engine checks input types. This pair keeps it from replacing our more helpful error with its
      // own.
      [ANY, ANY],
    ];
  }

  forKind(kind: string): NuType | undefined {
    return this.takes.findLast((type) => acceptsKind(type, kind));
  }

  forCustom(name: string): NuType | undefined {
    return this.takes.findLast(({ kind, text }) => kind === "any" || (kind === "custom" && text === name));
  }
}
