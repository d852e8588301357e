/**
 * Signatures are stored in the registry, where a later or earlier release may read them. So they are reduced to what
 * every release can decode, even between two sides of the same release. That loses a little help text and parse-time
 * checking, but no behaviour.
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
  toJson,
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

/** Returns the replacement for a variant that some release lacks, given its name and a cursor at its payload. */
type Substitute = (name: string, payload: Cursor, editor: MessageEditor) => Writer;

function portable(
  enumName: EnumName,
  payloads: Readonly<Record<string, Translator>>,
  substitute: Substitute,
): Translator {
  const kept = variants(undefined, payloads);
  return (cursor, editor) => {
    if (cursor.peek() === "nil") return cursor.skip();
    const payload = cursor.fork();
    const name = payload.variant();
    // A variant that the table does not know is safe to keep for an engine of the plugin's own release.
    const isShared = !isListed(enumName, name) && editor.from.minor === editor.to.minor;
    if (isUniversal(enumName, name) || isShared) kept(cursor, editor);
    else rewrite(cursor, editor, () => substitute(name, payload, editor));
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

/** A default value or an example's result. It is omitted if the oldest and newest releases encode it differently. */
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

/** Flattens a `oneof` type into its alternatives. */
function alternativesOf(type: Cursor): Cursor[] {
  const payload = type.fork();
  if (payload.variant() !== "OneOf") return [type];
  const alternatives = payload.items().flatMap(alternativesOf);
  return alternatives.length > 0 ? alternatives : [type];
}

type Pair = readonly [input: Cursor, output: Cursor];

const ANY = Cursor.over(new Writer().string("Any").view());

function isNamed(type: Cursor, name: string): boolean {
  return type.fork().variant() === name;
}

/** A part of a signature as text to compare. Columns are sorted, because Go's library lists them in a random order. */
export function canonicalJson(part: Cursor): string {
  const sortColumns = (key: string, node: unknown): unknown =>
    (key === "Record" || key === "Table") && Array.isArray(node) ? node.sort() : node;
  return JSON.stringify(JSON.parse(toJson(part.fork()), sortColumns));
}

function isSameType(a: Cursor, b: Cursor): boolean {
  return canonicalJson(a) === canonicalJson(b);
}

/** Whether a custom type occurs anywhere in this one. The quotes in a column's name are escaped, so none can match. */
function namesCustomType(type: Cursor): boolean {
  return canonicalJson(type).includes('{"Custom":');
}

/**
 * Later engines check declared types at run time: input from 0.102, and output in `let` from 0.114. Older plugins often
 * declare less than they accept or return, so this returns extra pairs that relax the checks that their release lacked.
 *
 * An `any` output makes the parser infer `any`. That is harmless unless it would have inferred a custom type, as it does
 * where all pairs agree on one: `(polars col a) > 2` would then become a `bool`. So such an output stays as it is.
 */
function relaxedPairs(pairs: readonly Pair[], own: Dialect): Pair[] {
  const [first] = pairs;
  if (!first || own.checksOutput) return [];
  const infersCustom = namesCustomType(first[1]) && pairs.every(([, output]) => isSameType(output, first[1]));
  const inferred = infersCustom ? first[1] : ANY;
  // No release checks the input of a command that accepts only `nothing`.
  const acceptsAnything = !own.checksInput && pairs.some(([input]) => !isNamed(input, "Nothing"));
  const added: Pair[] = [];
  for (const input of acceptsAnything ? [ANY] : pairs.map(([declared]) => declared)) {
    const covers = ([from, to]: Pair): boolean =>
      isSameType(to, inferred) && (isNamed(from, "Any") || isSameType(from, input));
    if (!pairs.some(covers) && !added.some(covers)) added.push([input, inferred]);
  }
  return added;
}

/**
 * Older releases have no `oneof` type, so each alternative becomes a pair of its own. As `any`, an input would hide the
 * pairs after it, and an output would lose the type that the parser infers.
 */
function typePairs(extraPairs: (pairs: readonly Pair[], own: Dialect) => Pair[]): Translator {
  return (cursor, editor) => {
    const declared = cursor
      .fork()
      .items()
      .map((pair) => pair.items() as [Cursor, Cursor]);
    const pairs = declared.flatMap(([input, output]) =>
      alternativesOf(input).flatMap((from) => alternativesOf(output).map((to): Pair => [from, to])),
    );
    pairs.push(...extraPairs(pairs, editor.from));
    if (pairs.length === declared.length && !declared.flat().some((each) => isNamed(each, "OneOf"))) {
      listOf(tuple(type, type))(cursor, editor);
      return;
    }
    rewrite(cursor, editor, () => {
      const writer = new Writer().array(pairs.length);
      for (const pair of pairs) {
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

/** A signature that the user wrote, as it appears in the syntax tree of a call. */
export const signature: Translator = struct({ ...parts, input_output_types: typePairs(() => []) });

const commandParts = struct({ ...parts, input_output_types: typePairs(relaxedPairs) });

/** Before 0.98, a description was called `usage`. */
const command: Translator = (cursor, editor) => {
  const usage = cursor.optionalField("description") ? undefined : cursor.optionalField("usage");
  const extra = usage && cursor.optionalField("extra_usage");
  if (usage) addFields(cursor, editor, { description: usage.string(), extra_description: extra?.string() ?? "" });
  commandParts(cursor, editor);
};

export const signatures: Translator = listOf(struct({ sig: command, examples: listOf(struct({ result: helpValue })) }));
