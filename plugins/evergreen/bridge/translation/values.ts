/** Values, and the pipeline data that carries them. */

import {
  type CellPath,
  type Cursor,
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
  validateRange,
  variantNameIn,
  Writer,
  walkValue,
  writeCellPath,
  writeMember,
  writeRange,
  ZERO_SPAN,
} from "#internal";
import { externalStream, valueHeader } from "../legacy/pipelines.ts";
import { predates } from "../legacy/releases.ts";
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

/** Text has no spans, and the map form needs some. */
const ZERO_SPAN_BYTES = new Writer().span(ZERO_SPAN).view();

function range(cursor: Cursor, editor: MessageEditor): void {
  const { to } = editor;
  if ((cursor.peek() === "string") === to.textForms) cursor.skip();
  else
    rewrite(cursor, editor, (part) =>
      to.textForms ? asText(readRange(part)) : writeRange(new Writer(), readRange(part), to),
    );
}

/** Text gives the second item and not the step, which rounding may therefore change. */
function asText(range: Range): Writer {
  const flaw = validateRange(range);
  if (flaw) throw new Error(flaw);
  const text = formatRange(range);
  if (parseRange(text)?.step === range.step) return new Writer().string(text);
  // Without a second item, the reader takes a step of one towards the end.
  if (range.step === -1 && range.end !== null && range.end < range.start) {
    return new Writer().string(formatRange(new Range({ ...range, step: 1, end: null })) + text.replace(/.*\.\./, ""));
  }
  throw new Error(`the range ${text} would get another step`);
}

function checkCasing({ members }: CellPath, editor: MessageEditor): void {
  if (editor.to.casing || !members.some(({ ignoreCase }) => ignoreCase)) return;
  editor.fail(`${editor.to.name} has no cell paths that ignore case`);
}

/** `span` is that of the value, which the members of a path from text then share. */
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

/** One member alone, as the parser's syntax tree has them. */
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

function leaf(cursor: Cursor, editor: MessageEditor, kind: string): void {
  if (editor.from.minor > NEWEST_MINOR && !variantNameIn(editor.to, "Value", kind)) {
    editor.fail(`${editor.to.name} has no kind of value \`${kind}\``);
  }
  if (kind === "Range") rangeBody(cursor, editor);
  else if (kind === "CellPath") {
    const span = cursor.field("span").take().rest();
    struct({ val: (path) => cellPath(path, editor, span) })(cursor, editor);
  } else cursor.skip();
}

function anyValue(cursor: Cursor, editor: MessageEditor): void {
  walkValue(cursor, { nestingLimit: Number.POSITIVE_INFINITY, leaf: (body, kind) => leaf(body, editor, kind) });
}

/** A value, or none. Between most releases, all values are alike. */
export function value(cursor: Cursor, editor: MessageEditor): void {
  const { from, to } = editor;
  const isAlike = from.textForms === to.textForms && from.casing === to.casing;
  if ((isAlike && from.minor <= NEWEST_MINOR) || cursor.peek() === "nil") cursor.skip();
  else anyValue(cursor, editor);
}

/** That a table comes from `ls` was once its source, and is now a list of the columns that hold paths. */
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
