/** Reads a plugin's signatures, to find the declared shape (`SyntaxShape`) of each argument of a call. */
import { type Cursor, payloadOf, peekKind } from "#internal";

/** A shape as it is serialized. Only the variants that contain other shapes are typed here. */
export type Shape =
  string | { readonly List?: Shape; readonly OneOf?: readonly Shape[]; readonly Keyword?: readonly [unknown, Shape] };

export interface Argument {
  readonly value: Cursor;
  /** Undefined for a switch, and for an argument that the signature does not declare. */
  readonly shape: Shape | undefined;
  /** For a flag, the serialized pair of its name and value. */
  readonly pair?: Cursor;
}

interface CommandShapes {
  readonly positional: readonly (Shape | undefined)[];
  readonly rest: Shape | undefined;
  /** Keyed by the flag's long name. */
  readonly flags: ReadonlyMap<string, Shape | undefined>;
}

function shapeOf(parameter: Cursor | undefined, key = "shape"): Shape | undefined {
  return parameter?.peek() === "map" ? ((parameter.optionalField(key)?.plain() as Shape) ?? undefined) : undefined;
}

function shapesOf(signature: Cursor): CommandShapes {
  const positional = ["required_positional", "optional_positional"].flatMap((key) => signature.field(key).items());
  const flags = signature.field("named").items();
  return {
    positional: positional.map((parameter) => shapeOf(parameter)),
    rest: shapeOf(signature.optionalField("rest_positional")),
    flags: new Map(flags.map((flag) => [flag.field("long").string(), shapeOf(flag, "arg")])),
  };
}

export class ParameterShapes {
  private readonly commands = new Map<string, CommandShapes>();

  /** Takes the payload of the plugin's reply to `Signature`. An error reply declares no commands. */
  constructor(reply: Cursor) {
    if (reply.variant() !== "Signature") return;
    for (const entry of reply.items()) {
      const signature = entry.field("sig");
      this.commands.set(signature.field("name").string(), shapesOf(signature));
    }
  }

  /** Returns the arguments of a `Run` call that have a value. A repeated flag appears each time, as a plugin may read all. */
  argumentsOf(run: Cursor): Argument[] {
    const declared = this.commands.get(run.field("name").key());
    if (!declared) return [];
    const call = run.field("call");
    const positional = call
      .field("positional")
      .items()
      .map((value, index) => ({
        value,
        shape: declared.positional[index] ?? declared.rest,
      }));
    const flags = call
      .field("named")
      .items()
      .flatMap((pair) => {
        const [name, value] = pair.fork().items() as [Cursor, Cursor];
        return value.peek() === "nil" ? [] : { value, shape: declared.flags.get(name.field("item").key()), pair };
      });
    return [...positional, ...flags];
  }
}

/** Flattens a shape into the alternatives that the parser tries, in order. */
function alternativesOf(shape: Shape | undefined): Shape[] {
  if (typeof shape !== "object") return shape === undefined ? [] : [shape];
  return shape.OneOf?.flatMap(alternativesOf) ?? (shape.Keyword ? alternativesOf(shape.Keyword[1]) : [shape]);
}

const PATH_SHAPES = ["Filepath", "Directory"];
const OTHER_TEXT_SHAPES = ["String", "GlobPattern", "CellPath", "Any", "ExternalArgument"];

/** Returns the strings in an argument that are paths. The parser uses the first alternative that accepts any word. */
export function pathsIn({ value, shape }: Argument): Cursor[] {
  const kind = peekKind(value);
  const alternatives = alternativesOf(shape);
  if (kind === "String") {
    const parsedAs = alternatives.find(
      (each) => PATH_SHAPES.includes(each as string) || OTHER_TEXT_SHAPES.includes(each as string),
    );
    return PATH_SHAPES.includes(parsedAs as string) ? [value] : [];
  }
  const lists = alternatives.flatMap((each) => (typeof each === "object" && each.List) || []);
  if (kind !== "List" || lists.length === 0) return [];
  return payloadOf(value)
    .items()
    .flatMap((item) => pathsIn({ value: item, shape: { OneOf: lists } }));
}

/** The shapes whose type in Nushell is `any` or `nothing`. */
const NULLABLE_SHAPES =
  `Any Nothing Expression ExternalArgument FullCellPath ImportPattern MatchBlock MathExpression Operator
  Signature ExternalSignature VarWithOptType`.split(/\s+/);

/** Whether this is a flag that was given a null which its shape does not allow. */
export function isNullFlag({ value, shape, pair }: Argument): boolean {
  if (!pair || peekKind(value) !== "Nothing") return false;
  return !alternativesOf(shape).some((each) => NULLABLE_SHAPES.includes(each as string));
}
