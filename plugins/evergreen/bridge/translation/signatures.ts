/**
 * Signatures outlive the engine that reads them, in its registry. So they are cut down to what every release reads,
 * even between two sides that agree. That costs a little help text and checking by the parser, and no behaviour.
 */
import {
  Cursor,
  type Dialect,
  dialectFor,
  type EnumName,
  isListed,
  isUniversal,
  NEWEST_MINOR,
  OLDEST_MINOR,
  Writer,
} from "#internal";
import {
  addFields,
  listOf,
  MessageEditor,
  rewrite,
  skip,
  struct,
  type Translator,
  tuple,
  variants,
} from "./message-editor.ts";
import { value } from "./values.ts";

/** Gives what stands in for a variant, from its name and a cursor at its payload. */
type Substitute = (name: string, payload: Cursor, editor: MessageEditor) => Writer;

function portable(family: EnumName, payloads: Readonly<Record<string, Translator>>, standIn: Substitute): Translator {
  const kept = variants(undefined, payloads);
  return (cursor, editor) => {
    if (cursor.peek() === "nil") return cursor.skip();
    const payload = cursor.fork();
    const name = payload.variant();
    // What only a release newer than the table has is safe with that very release.
    const isShared = !isListed(family, name) && editor.from.minor === editor.to.minor;
    if (isUniversal(family, name) || isShared) kept(cursor, editor);
    else rewrite(cursor, editor, () => standIn(name, payload, editor));
  };
}

const anyType: Translator = (cursor, editor) => type(cursor, editor);
const typedColumns = listOf(tuple(skip, anyType));
const type: Translator = portable("Type", { List: anyType, Record: typedColumns, Table: typedColumns }, (name) =>
  new Writer().plain(name === "ListStream" ? { List: "Any" } : "Any"),
);

const anyShape: Translator = (cursor, editor) => shape(cursor, editor);
const shapedColumns = listOf(tuple(skip, anyShape));
const shape: Translator = portable(
  "Shape",
  {
    Closure: listOf(anyShape),
    Keyword: tuple(skip, anyShape),
    List: anyShape,
    OneOf: listOf(anyShape),
    Record: shapedColumns,
    Table: shapedColumns,
  },
  (name, payload, editor) => {
    if (name !== "CompleterWrapper") return new Writer().string(name === "ExternalSignature" ? "Signature" : "Any");
    payload.array();
    return new Writer().copy(editor.translatePart(payload, shape));
  },
);

/** A default or an example's result. It is left out if the oldest and newest releases would write it differently. */
function helpValue(cursor: Cursor, editor: MessageEditor): void {
  const shown = cursor.take();
  const other = dialectFor(editor.from.textForms ? OLDEST_MINOR : NEWEST_MINOR);
  const trial = new MessageEditor(shown, editor.from, other).apply(value);
  if (trial.edited || trial.error) editor.replace(shown.at, shown.end, new Writer().nil());
}

const parameter = struct({
  shape,
  arg: shape,
  default_value: helpValue,
  completion: portable("Completion", {}, () => new Writer().nil()),
});

/** The types that an input type stands for. */
function alternativesOf(input: Cursor): Cursor[] {
  const payload = input.fork();
  if (payload.variant() !== "OneOf") return [input];
  return Array.from({ length: payload.array() }, () => alternativesOf(payload.take())).flat();
}

type Pair = readonly [input: Cursor, output: Cursor];

const ANY = Cursor.over(new Writer().string("Any").view());

function isNamed(type: Cursor, name: string): boolean {
  return type.fork().variant() === name;
}

/**
 * The pairs to add so that no later engine checks more than the plugin's own did. They come last, where a parser that
 * takes the first match passes them by, and the declared ones stay for the help.
 */
function loosening(pairs: readonly Pair[], own: Dialect): Pair[] {
  if (own.checksOutput) return [];
  // No release checks the input of a command that takes none.
  const isUnchecked = !own.checksInput && pairs.some(([input]) => !isNamed(input, "Nothing"));
  const loose = pairs.filter(([, output]) => isNamed(output, "Any")).map(([input]) => input);
  const added: Pair[] = [];
  for (const input of isUnchecked ? [ANY] : pairs.map(([each]) => each)) {
    if (loose.some((each) => isNamed(each, "Any") || Buffer.compare(each.rest(), input.rest()) === 0)) continue;
    loose.push(input);
    added.push([input, ANY]);
  }
  return added;
}

/** An input of several types becomes a pair for each; as `any`, it would hide the pairs after it. */
function typePairs(more: (pairs: readonly Pair[], own: Dialect) => Pair[]): Translator {
  return (cursor, editor) => {
    const list = cursor.fork();
    const declared = Array.from({ length: list.array() }, (): Pair => {
      const pair = list.take();
      pair.array();
      return [pair.take(), pair.take()];
    });
    const pairs = declared.flatMap(([input, output]) => alternativesOf(input).map((each): Pair => [each, output]));
    const added = more(pairs, editor.from);
    if (added.length === 0 && !declared.some(([input]) => isNamed(input, "OneOf"))) {
      listOf(tuple(type, type))(cursor, editor);
      return;
    }
    rewrite(cursor, editor, () => {
      const writer = new Writer().array(pairs.length + added.length);
      for (const pair of [...pairs, ...added]) {
        writer.array(2);
        for (const part of pair) writer.copy(editor.translatePart(part, type));
      }
      return writer;
    });
  };
}

const parts = {
  required_positional: listOf(parameter),
  optional_positional: listOf(parameter),
  rest_positional: parameter,
  named: listOf(parameter),
  category: portable("Category", {}, (name) => new Writer().plain({ Custom: name.toLowerCase() })),
};

/** One that the user wrote, in the parser's tree of a call. */
export const signature: Translator = struct({ ...parts, input_output_types: typePairs(() => []) });

const commandParts = struct({ ...parts, input_output_types: typePairs(loosening) });

/** Before 0.98, a description was called `usage`. */
const command: Translator = (cursor, editor) => {
  const usage = cursor.optionalField("description") ? undefined : cursor.optionalField("usage");
  const extra = usage && cursor.optionalField("extra_usage");
  if (usage) addFields(cursor, editor, { description: usage.string(), extra_description: extra?.string() ?? "" });
  commandParts(cursor, editor);
};

export const signatures: Translator = listOf(struct({ sig: command, examples: listOf(struct({ result: helpValue })) }));
