/**
 * Translates a message by walking its structure, so a key means something only where the protocol gives it a meaning.
 * The result is the bytes that came, with edits spliced in; what needs no edit is never decoded.
 */
import { type Cursor, type Dialect, type EnumName, variantNameIn, Writer } from "#internal";

/** Steps over one part of a message, and makes its edits in order. */
export type Translator = (cursor: Cursor, editor: MessageEditor) => void;

/** One message on its way from one release to another. */
export class MessageEditor {
  readonly from: Dialect;
  readonly to: Dialect;
  /** Why it cannot be delivered. The walk goes on after a fault, since it must still find the stream. */
  error: string | undefined;
  /** The stream that the message announces. */
  streamId: number | undefined;
  private readonly source: Cursor;
  private readonly pieces: Uint8Array[] = [];
  private copied: number;

  constructor(source: Cursor, from: Dialect, to: Dialect) {
    this.source = source;
    this.from = from;
    this.to = to;
    this.copied = source.at;
  }

  get edited(): boolean {
    return this.pieces.length > 0;
  }

  apply(walk: Translator): this {
    walk(this.source.fork(), this);
    return this;
  }

  replace(start: number, end: number, replacement: Writer): void {
    this.pieces.push(this.source.bytes.subarray(this.copied, start), replacement.view());
    this.copied = end;
  }

  fail(cause: string): void {
    this.error ??= cause;
  }

  result(): Uint8Array {
    const rest = this.source.bytes.subarray(this.copied, this.source.end);
    return this.edited ? Buffer.concat([...this.pieces, rest]) : rest;
  }

  /** The translation of a part that is to be moved elsewhere. Its fault is this message's too. */
  translatePart(part: Cursor, walk: Translator): Uint8Array {
    const inner = new MessageEditor(part.fork().take(), this.from, this.to).apply(walk);
    if (inner.error) this.fail(inner.error);
    return inner.result();
  }
}

export const skip: Translator = (cursor) => cursor.skip();

/** Here and below, something of another kind is left alone: it is an absent option, or for its reader to refuse. */
export function struct(fields: Readonly<Record<string, Translator>>): Translator {
  const walks = new Map(Object.entries(fields));
  return (cursor, editor) => {
    if (cursor.peek() !== "map") return cursor.skip();
    for (let left = cursor.map(); left > 0; left--) (walks.get(cursor.key()) ?? skip)(cursor, editor);
  };
}

/** A map whose keys are the user's. */
export function mapOf(each: Translator): Translator {
  return (cursor, editor) => {
    if (cursor.peek() !== "map") return cursor.skip();
    for (let left = cursor.map(); left > 0; left--) {
      cursor.skip();
      each(cursor, editor);
    }
  };
}

export function listOf(each: Translator): Translator {
  return (cursor, editor) => {
    if (cursor.peek() !== "array") return cursor.skip();
    for (let left = cursor.array(); left > 0; left--) each(cursor, editor);
  };
}

export function tuple(...parts: readonly Translator[]): Translator {
  return (cursor, editor) => {
    if (cursor.peek() !== "array") return cursor.skip();
    for (let index = 0, count = cursor.array(); index < count; index++) (parts[index] ?? skip)(cursor, editor);
  };
}

/** An enumeration. Given its family, a variant is renamed for its reader, or refused if that has none like it. */
export function variants(
  family: EnumName | undefined,
  payloads: Readonly<Record<string, Translator>> = {},
): Translator {
  const walks = new Map(Object.entries(payloads));
  return (cursor, editor) => {
    const kind = cursor.peek();
    if (kind === "nil") return cursor.skip();
    const start = cursor.at;
    const name = cursor.variant();
    const there = family ? variantNameIn(editor.to, family, name) : name;
    if (there === undefined) editor.fail(`${editor.to.name} has no ${family} \`${name}\``);
    else if (there !== name) {
      editor.replace(start, cursor.at, kind === "map" ? new Writer().variant(there) : new Writer().string(there));
    }
    if (kind === "map") (walks.get(name) ?? skip)(cursor, editor);
  };
}

/** Writes a part anew. If that throws, it cannot be translated. */
export function rewrite(cursor: Cursor, editor: MessageEditor, write: (part: Cursor) => Writer): void {
  const part = cursor.take();
  try {
    editor.replace(part.at, part.end, write(part.fork()));
  } catch (error) {
    editor.fail((error as Error).message);
  }
}

/** Adds keys to the map that the cursor is at, without moving it. */
export function addFields(cursor: Cursor, editor: MessageEditor, fields: Readonly<Record<string, unknown>>): void {
  const header = cursor.fork();
  const entries = Object.entries(fields);
  const writer = new Writer().map(header.map() + entries.length);
  for (const [key, value] of entries) writer.string(key).plain(value);
  editor.replace(cursor.at, header.at, writer);
}
