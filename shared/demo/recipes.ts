/** Builds any JavaScript value from a recipe in JSON, so that a property test can choose what a handler returns. */
import { CellPath, type Command, command, Duration, Filesize, Float, Glob, NuError, Range } from "nu-evergreen";

/** Like the dates without a time that TOML parsers return. */
class Day extends Date {
  override toISOString(): string {
    return super.toISOString().slice(0, 10);
  }
}

/** The arguments are deliberately unchecked, like those of a library without types. */
const FACTORIES: Readonly<Record<string, (...parts: never[]) => unknown>> = {
  number: Number,
  bigint: BigInt,
  undefined: () => undefined,
  symbol: Symbol,
  list: (...items) => items,
  set: (...items) => new Set(items),
  map: (...entries) => new Map(entries),
  object: (...entries) => Object.fromEntries(entries),
  bytes: (...bytes) => Uint8Array.from(bytes),
  date: (time) => new Date(time),
  day: (time) => new Day(time),
  zoned: (nanoseconds, zone) => new Temporal.ZonedDateTime(nanoseconds, zone),
  float: (value) => new Float(value),
  filesize: (bytes) => new Filesize(bytes),
  duration: (nanoseconds) => new Duration(nanoseconds),
  glob: (pattern, literal) => new Glob(pattern, literal),
  range: (start, step, end, inclusive) => new Range({ start, step, end, inclusive }),
  path: (...keys) => new CellPath(keys.map((key) => ({ key, optional: false, ignoreCase: false }))),
  error: (message, label, help, code, at, url, ...inner) =>
    new NuError(message, { label, help, code, at, url, inner, labels: inner.map((text) => ({ text, at })) }),
  nest: (depth, inner: unknown) => Array.from({ length: depth }).reduce((value) => [value], inner),
};

/** A recipe is `[factory, ...arguments]`, where each argument is a recipe, or else a literal value. */
function build(recipe: unknown): never {
  if (!Array.isArray(recipe)) return recipe as never;
  const [factory, ...parts] = recipe;
  return FACTORIES[factory]?.(...parts.map(build)) as never;
}

const give = command({
  name: "demo give",
  description: "Build a value, and send it",
  params: {
    "way: string@[result item argument thrown label span]": "How to send it",
    "recipe: string": "The recipe, in JSON",
  },
  run: {
    "nothing -> any"(_, { way, recipe }, context) {
      const value = build(JSON.parse(recipe));
      if (way === "thrown") throw value;
      if (way === "label") context.contentType = value;
      if (way === "span") return context.engine.spanContents(value);
      if (way === "argument") return context.engine.run("append", { input: [], args: [{ value }] });
      return way === "item" ? [value].values() : { value };
    },
  },
});

export const recipes: readonly Command[] = [give];
