/** Values, and the pipeline data that carries them. */

import type { Cursor } from "../../../../shared/codec/cursor.ts";
import { Writer } from "../../../../shared/codec/writer.ts";
import { readId } from "../../../../shared/protocol/incoming.ts";
import {
  readCellPath,
  readMember,
  readRange,
  writeCellPath,
  writeMember,
  writeRange,
} from "../../../../shared/protocol/ranges-and-cell-paths.ts";
import { walkValue } from "../../../../shared/protocol/raw-value.ts";
import { NEWEST_MINOR, nameIn } from "../../../../shared/protocol/releases.ts";
import { type CellPath, formatCellPath, parseCellPath } from "../../../../shared/value/cell-path.ts";
import { flawOf, formatRange, parseRange, Range } from "../../../../shared/value/range.ts";
import { externalStream, loneValue } from "../legacy/pipelines.ts";
import { predates } from "../legacy/releases.ts";
import {
  addFields,
  listOf,
  mapOf,
  type Passage,
  rewrite,
  skip,
  struct,
  tuple,
  variants,
  type Walk,
} from "./message-editor.ts";

/** Text has no spans, and the map form needs some. */
const NOWHERE = new Writer().span({ start: 0, end: 0 }).view();

function range(cursor: Cursor, passage: Passage): void {
  const { to } = passage;
  if ((cursor.peek() === "string") === to.textForms) cursor.skip();
  else
    rewrite(cursor, passage, (part) =>
      to.textForms ? asText(readRange(part)) : writeRange(new Writer(), readRange(part), to),
    );
}

/** Text gives the second item and not the step, which rounding may therefore change. */
function asText(range: Range): Writer {
  const flaw = flawOf(range);
  if (flaw) throw new Error(flaw);
  const text = formatRange(range);
  if (parseRange(text)?.step === range.step) return new Writer().string(text);
  // Without a second item, the reader takes a step of one towards the end.
  if (range.step === -1 && range.end !== null && range.end < range.start) {
    return new Writer().string(formatRange(new Range({ ...range, step: 1, end: null })) + text.replace(/.*\.\./, ""));
  }
  throw new Error(`the range ${text} would get another step`);
}

function checkCasing({ members }: CellPath, passage: Passage): void {
  if (passage.to.casing || !members.some(({ ignoreCase }) => ignoreCase)) return;
  passage.refuse(`${passage.to.name} has no cell paths that ignore case`);
}

/** `span` is that of the value, which the members of a path from text then share. */
export function cellPath(cursor: Cursor, passage: Passage, span: Uint8Array = NOWHERE): void {
  const isText = cursor.peek() === "string";
  if (isText === passage.to.textForms) {
    mapMembers(cursor, passage);
    return;
  }
  rewrite(cursor, passage, (part) => {
    const path = readCellPath(part);
    checkCasing(path, passage);
    return writeCellPath(new Writer(), path, span, passage.to);
  });
}

const mapMember = variants(undefined, {
  String(cursor, passage) {
    const casing = cursor.optionalField("casing");
    if (!casing && passage.to.casing) addFields(cursor, passage, { casing: "Sensitive" });
    checkCasing({ members: [{ key: "", optional: false, ignoreCase: casing?.string() === "Insensitive" }] }, passage);
    cursor.skip();
  },
});

const mapMembers = struct({ members: listOf(mapMember) });

/** One member alone, as the parser's syntax tree has them. */
export function pathMember(cursor: Cursor, passage: Passage): void {
  const isText = cursor.peek() === "string";
  if (isText === passage.to.textForms) cursor.skip();
  else {
    rewrite(cursor, passage, (part) => {
      if (!isText) return new Writer().string(formatCellPath({ members: [readMember(part)] }).slice("$.".length));
      const [member] = parseCellPath(`$.${part.string()}`)?.members ?? [];
      if (!member) throw new Error("a member of a cell path cannot be read");
      return writeMember(new Writer(), member, NOWHERE);
    });
  }
}

export const closure: Walk = struct({ captures: listOf(tuple(skip, anyValue)) });

const rangeBody = struct({ val: range });

function leaf(cursor: Cursor, passage: Passage, kind: string): void {
  if (passage.from.minor > NEWEST_MINOR && !nameIn(passage.to, "Value", kind)) {
    passage.refuse(`${passage.to.name} has no kind of value \`${kind}\``);
  }
  if (kind === "Range") rangeBody(cursor, passage);
  else if (kind === "CellPath") {
    const span = cursor.field("span").take().rest();
    struct({ val: (path) => cellPath(path, passage, span) })(cursor, passage);
  } else cursor.skip();
}

function anyValue(cursor: Cursor, passage: Passage): void {
  walkValue(cursor, { nestingLimit: Number.POSITIVE_INFINITY, leaf: (body, kind) => leaf(body, passage, kind) });
}

/** A value, or none. Between most releases, all values are alike. */
export function value(cursor: Cursor, passage: Passage): void {
  const { from, to } = passage;
  const isAlike = from.textForms === to.textForms && from.casing === to.casing;
  if ((isAlike && from.minor <= NEWEST_MINOR) || cursor.peek() === "nil") cursor.skip();
  else anyValue(cursor, passage);
}

/** That a table comes from `ls` was once its source, and is now a list of the columns that hold paths. */
const metadata: Walk = (cursor, passage) => {
  if (cursor.peek() !== "map") return cursor.skip();
  const { to } = passage;
  const source = cursor.field("data_source").variant();
  const columns = cursor.optionalField("path_columns")?.plain() as string[] | undefined;
  let wanted = nameIn(to, "DataSource", source) ?? "None";
  if (source === "None" && !to.pathColumns && columns?.includes("name")) wanted = "Ls";
  if (to.pathColumns && !columns) addFields(cursor, passage, { path_columns: source === "Ls" ? ["name"] : [] });
  struct({
    data_source: wanted === source ? skip : (part) => rewrite(part, passage, () => new Writer().string(wanted)),
    custom: mapOf(value),
  })(cursor, passage);
};

const stream = struct({
  id(cursor, passage) {
    passage.streamId = readId(cursor);
  },
  metadata,
});

const valueWithMetadata = tuple(value, metadata);

const header = variants("Pipeline", {
  Value(cursor, passage) {
    if (predates(passage.from, "metadata") || predates(passage.to, "metadata")) loneValue(cursor, passage, value);
    else valueWithMetadata(cursor, passage);
  },
  ListStream: stream,
  ByteStream: stream,
});

export const pipeline: Walk = (cursor, passage) => {
  const isExternal = predates(passage.to, "byteStreams") && cursor.fork().variant() === "ByteStream";
  (isExternal ? externalStream : header)(cursor, passage);
};
