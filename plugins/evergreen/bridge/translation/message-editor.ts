/**
 * `translation/` converts a message from one release's format to another's. A `Translator` mirrors the structure of one
 * part of a message, so a user's column is never mistaken for a protocol key. This file has the combinators that build
 * translators, and the `MessageEditor` that collects their edits. `messages.ts` is the root of the structure.
 *
 * The result is the original bytes with the edits spliced in. Whatever needs no edit is never decoded.
 */
import { type Cursor, type Dialect, type EnumName, variantNameIn, Writer } from "#internal";

/** Advances the cursor past one part of a message, and records any edits to it in byte order. */
export type Translator = (cursor: Cursor, editor: MessageEditor) => void;

/** Collects the edits to one message on its way from one release to another. */
export class MessageEditor {
  readonly from: Dialect;
  readonly to: Dialect;
  /** Why the message cannot be translated. Translation continues after an error, in order to find `streamId`. */
  error: string | undefined;
  /** The stream that the message opens, which must be dropped if the message is rejected. */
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

  apply(translator: Translator): this {
    translator(this.source.fork(), this);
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

  /** Returns the translation of one part, for a caller that moves it elsewhere. Its error becomes this message's. */
  translatePart(part: Cursor, translator: Translator): Uint8Array {
    const inner = new MessageEditor(part.fork().take(), this.from, this.to).apply(translator);
    if (inner.error) this.fail(inner.error);
    return inner.result();
  }
}

export const skip: Translator = (cursor) => cursor.skip();

/** Like the combinators below, this skips data of another kind: an absent option, or something for the receiver to reject. */
export function struct(fields: Readonly<Record<string, Translator>>): Translator {
  const translators = new Map(Object.entries(fields));
  return (cursor, editor) => {
    if (cursor.peek() !== "map") return cursor.skip();
    for (let left = cursor.map(); left > 0; left--) (translators.get(cursor.key()) ?? skip)(cursor, editor);
  };
}

/** A map whose keys are user data. */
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

/** An enum. With `enumName`, a variant is renamed for the receiver, or rejected if the receiver's release lacks it. */
export function variants(
  enumName: EnumName | undefined,
  payloads: Readonly<Record<string, Translator>> = {},
): Translator {
  const translators = new Map(Object.entries(payloads));
  return (cursor, editor) => {
    const kind = cursor.peek();
    if (kind === "nil") return cursor.skip();
    const start = cursor.at;
    const name = cursor.variant();
    const renamed = enumName ? variantNameIn(editor.to, enumName, name) : name;
    if (renamed === undefined) editor.fail(`${editor.to.name} has no ${enumName} \`${name}\``);
    else if (renamed !== name) {
      editor.replace(start, cursor.at, kind === "map" ? new Writer().variant(renamed) : new Writer().string(renamed));
    }
    if (kind === "map") (translators.get(name) ?? skip)(cursor, editor);
  };
}

/** Replaces one part with what `write` returns. If that throws, the message cannot be translated. */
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
