/** Translates values, and the pipeline data that carries them. Only ranges and cell paths differ between releases. */

import {
  ANY,
  type CellPath,
  type Cursor,
  decodeValue,
  formatCellPath,
  formatRange,
  NEWEST_MINOR,
  parseCellPath,
  parseRange,
  Range,
  readCellPath,
  readId,
  readMember,
  readRange,
  spanOf,
  validateRange,
  variantNameIn,
  Writer,
  walkValue,
  writeCellPath,
  writeMember,
  writeRange,
  ZERO_SPAN,
} from "#internal";
import { predates } from "../legacy-releases.ts";
import { externalStream, valueHeader } from "./legacy-pipelines.ts";
import {
  addFields,
  listOf,
  type MessageEditor,
  mapOf,
  rewrite,
  skip,
  struct,
  type Translator,
  tuple,
  variants,
} from "./message-editor.ts";

/** The text form of a cell path has no spans, but the map form requires one for each member. */
const ZERO_SPAN_BYTES = new Writer().span(ZERO_SPAN).view();

/**
 * A release that is newer than the table may have changed the format of a value, and a known release would disconnect on
 * that. So its values are decoded even where they would otherwise be copied.
 */
function needsValidation({ from, to }: MessageEditor): boolean {
  return from.minor > NEWEST_MINOR && to.minor <= NEWEST_MINOR;
}

function range(cursor: Cursor, editor: MessageEditor): void {
  const { to } = editor;
  if ((cursor.peek() === "string") === to.textForms) cursor.skip();
  else
    rewrite(cursor, editor, (part) =>
      to.textForms ? asText(readRange(part)) : writeRange(new Writer(), readRange(part), to),
    );
}

/** The text form has the second item instead of the step, so rounding may change the step that the receiver computes. */
function asText(range: Range): Writer {
  const problem = validateRange(range);
  if (problem) throw new Error(problem);
  const text = formatRange(range);
  if (parseRange(text)?.step === range.step) return new Writer().string(text);
  // Without a second item, the receiver assumes a step of one towards the end.
  if (range.step === -1 && range.end !== null && range.end < range.start) {
    return new Writer().string(formatRange(new Range({ ...range, step: 1, end: null })) + text.replace(/.*\.\./, ""));
  }
  throw new Error(`the range ${text} would get a different step`);
}

function checkCasing({ members }: CellPath, editor: MessageEditor): void {
  if (editor.to.casing || !members.some(({ ignoreCase }) => ignoreCase)) return;
  editor.fail(`${editor.to.name} has no cell paths that ignore case`);
}

/** `span` is the enclosing value's. The members of a path that is converted from text all get it. */
export function cellPath(cursor: Cursor, editor: MessageEditor, span: Uint8Array = ZERO_SPAN_BYTES): void {
  const isText = cursor.peek() === "string";
  if (isText === editor.to.textForms) {
    mapMembers(cursor, editor);
    return;
  }
  rewrite(cursor, editor, (part) => {
    const path = readCellPath(part);
    checkCasing(path, editor);
    return writeCellPath(new Writer(), path, span, editor.to);
  });
}

const mapMember = variants(undefined, {
  String(cursor, editor) {
    const casing = cursor.optionalField("casing");
    if (!casing && editor.to.casing) addFields(cursor, editor, { casing: "Sensitive" });
    checkCasing({ members: [{ key: "", optional: false, ignoreCase: casing?.string() === "Insensitive" }] }, editor);
    cursor.skip();
  },
});

const mapMembers = struct({ members: listOf(mapMember) });

/** A single member of a cell path, as it appears in the syntax tree. */
export function pathMember(cursor: Cursor, editor: MessageEditor): void {
  const isText = cursor.peek() === "string";
  if (isText === editor.to.textForms) cursor.skip();
  else {
    rewrite(cursor, editor, (part) => {
      if (!isText) return new Writer().string(formatCellPath({ members: [readMember(part)] }).slice("$.".length));
      const [member] = parseCellPath(`$.${part.string()}`)?.members ?? [];
      if (!member) throw new Error("a member of a cell path cannot be read");
      return writeMember(new Writer(), member, ZERO_SPAN_BYTES);
    });
  }
}

export const closure: Translator = struct({ captures: listOf(tuple(skip, anyValue)) });

const rangeBody = struct({ val: range });

/** `start` is where the whole value begins. */
function leaf(cursor: Cursor, editor: MessageEditor, kind: string, start: number): void {
  if (needsValidation(editor)) validate(cursor.fork(start), kind, editor);
  if (kind === "Range") rangeBody(cursor, editor);
  else if (kind === "CellPath") {
    const span = cursor.field("span").take().rest();
    struct({ val: (path) => cellPath(path, editor, span) })(cursor, editor);
  } else cursor.skip();
}

/** Decoded as `any`, these kinds would be kept unread if their format is unknown. */
const EXACT_TYPES = new Map<string, typeof ANY>([
  ["Range", { ...ANY, kind: "range" }],
  ["CellPath", { ...ANY, kind: "cell-path" }],
]);

function validate(whole: Cursor, kind: string, editor: MessageEditor): void {
  if (!variantNameIn(editor.to, "Value", kind)) editor.fail(`${editor.to.name} has no value type \`${kind}\``);
  try {
    spanOf(whole);
    // A custom value's data can be decoded only by its plugin.
    if (kind !== "Custom") decodeValue(whole, EXACT_TYPES.get(kind) ?? ANY);
  } catch (error) {
    editor.fail(`a ${kind} value has an unknown format: ${(error as Error).message}`);
  }
}

function anyValue(cursor: Cursor, editor: MessageEditor): void {
  walkValue(cursor, {
    nestingLimit: Number.POSITIVE_INFINITY,
    leaf: (body, kind, start) => leaf(body, editor, kind, start),
  });
}

/** An optional value. Between most pairs of releases values have the same format, and are skipped unread. */
export function value(cursor: Cursor, editor: MessageEditor): void {
  const { from, to } = editor;
  const isSameFormat = from.textForms === to.textForms && from.casing === to.casing;
  if ((isSameFormat && !needsValidation(editor)) || cursor.peek() === "nil") cursor.skip();
  else anyValue(cursor, editor);
}

/** Before 0.111 the output of `ls` is marked by the data source `Ls`. Since then it is marked by `path_columns`. */
const metadata: Translator = (cursor, editor) => {
  if (cursor.peek() !== "map") return cursor.skip();
  const { to } = editor;
  const source = cursor.field("data_source").variant();
  const columns = cursor.optionalField("path_columns")?.plain() as string[] | undefined;
  let wanted = variantNameIn(to, "DataSource", source) ?? "None";
  if (source === "None" && !to.pathColumns && columns?.includes("name")) wanted = "Ls";
  if (to.pathColumns && !columns) addFields(cursor, editor, { path_columns: source === "Ls" ? ["name"] : [] });
  struct({
    data_source: wanted === source ? skip : (part) => rewrite(part, editor, () => new Writer().string(wanted)),
    custom: mapOf(value),
  })(cursor, editor);
};

const stream = struct({
  id(cursor, editor) {
    editor.streamId = readId(cursor);
  },
  metadata,
});

const valueWithMetadata = tuple(value, metadata);

const header = variants("Pipeline", {
  Value(cursor, editor) {
    if (predates(editor.from, "metadata") || predates(editor.to, "metadata")) valueHeader(cursor, editor, value);
    else valueWithMetadata(cursor, editor);
  },
  ListStream: stream,
  ByteStream: stream,
});

export const pipeline: Translator = (cursor, editor) => {
  const isExternal = predates(editor.to, "byteStreams") && cursor.fork().variant() === "ByteStream";
  (isExternal ? externalStream : header)(cursor, editor);
};
