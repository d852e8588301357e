/** Reads another plugin's signatures, to tell the shape that each argument of a call was declared with. */
import { type Cursor, payloadOf, peekKind } from "#internal";

/** As on the wire. Only the kinds that hold other shapes are spelled out. */
export type Shape =
  string | { readonly List?: Shape; readonly OneOf?: readonly Shape[]; readonly Keyword?: readonly [unknown, Shape] };

export interface Argument {
  readonly value: Cursor;
  /** None for a switch, or for an argument that was not declared. */
  readonly shape: Shape | undefined;
  /** For a flag: its name and its value together. */
  readonly pair?: Cursor;
}

interface CommandShapes {
  readonly positional: readonly (Shape | undefined)[];
  readonly rest: Shape | undefined;
  /** By long name. */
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

  /** From the plugin's reply to `Signature`. One that is an error declares nothing. */
  constructor(reply: Cursor) {
    if (reply.variant() !== "Signature") return;
    for (const entry of reply.items()) {
      const signature = entry.field("sig");
      this.commands.set(signature.field("name").string(), shapesOf(signature));
    }
  }

  /** Those of a `Run` that have a value. A repeated flag counts each time, since a plugin may read them all. */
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

/** The shapes that the parser tries, in its order. */
function alternativesOf(shape: Shape | undefined): Shape[] {
  if (typeof shape !== "object") return shape === undefined ? [] : [shape];
  return shape.OneOf?.flatMap(alternativesOf) ?? (shape.Keyword ? alternativesOf(shape.Keyword[1]) : [shape]);
}

const PATH_SHAPES = ["Filepath", "Directory"];
const OTHER_TEXT_SHAPES = ["String", "GlobPattern", "CellPath", "Any", "ExternalArgument"];

/** The strings in an argument that stand for paths. Of several shapes, the first that takes any word has got them. */
export function pathsIn({ value, shape }: Argument): Cursor[] {
  const kind = peekKind(value);
  const choices = alternativesOf(shape);
  if (kind === "String") {
    const taker = choices.find(
      (each) => PATH_SHAPES.includes(each as string) || OTHER_TEXT_SHAPES.includes(each as string),
    );
    return PATH_SHAPES.includes(taker as string) ? [value] : [];
  }
  const lists = choices.flatMap((each) => (typeof each === "object" && each.List) || []);
  if (kind !== "List" || lists.length === 0) return [];
  return payloadOf(value)
    .items()
    .flatMap((item) => pathsIn({ value: item, shape: { OneOf: lists } }));
}

/** The shapes that Nushell gives the type `any` or `nothing`. */
const NULLABLE_SHAPES =
  `Any Nothing Expression ExternalArgument FullCellPath ImportPattern MatchBlock MathExpression Operator
  Signature ExternalSignature VarWithOptType`.split(/\s+/);

/** Whether this is a flag that was given a null which its shape does not allow. */
export function isNullFlag({ value, shape, pair }: Argument): boolean {
  if (!pair || peekKind(value) !== "Nothing") return false;
  return !alternativesOf(shape).some((each) => NULLABLE_SHAPES.includes(each as string));
}
