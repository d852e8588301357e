/**
 * Translates a message by walking its structure, so a key means something only where the protocol gives it a meaning.
 * The result is the bytes that came, with edits spliced in; what needs no edit is never decoded.
 */
import type { Cursor } from "../../../../shared/codec/cursor.ts";
import { Writer } from "../../../../shared/codec/writer.ts";
import { type Dialect, type Family, nameIn } from "../../../../shared/protocol/releases.ts";

/** Steps over one part of a message, and makes its edits in order. */
export type Walk = (cursor: Cursor, passage: Passage) => void;

/** One message on its way from one release to another. */
export class Passage {
  readonly from: Dialect;
  readonly to: Dialect;
  /** Why it cannot be delivered. The walk goes on after a fault, since it must still find the stream. */
  fault: string | undefined;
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

  walk(walk: Walk): this {
    walk(this.source.fork(), this);
    return this;
  }

  replace(start: number, end: number, replacement: Writer): void {
    this.pieces.push(this.source.bytes.subarray(this.copied, start), replacement.view());
    this.copied = end;
  }

  refuse(cause: string): void {
    this.fault ??= cause;
  }

  result(): Uint8Array {
    const rest = this.source.bytes.subarray(this.copied, this.source.end);
    return this.edited ? Buffer.concat([...this.pieces, rest]) : rest;
  }

  /** The translation of a part that is to be moved elsewhere. Its fault is this message's too. */
  aside(part: Cursor, walk: Walk): Uint8Array {
    const inner = new Passage(part.fork().take(), this.from, this.to).walk(walk);
    if (inner.fault) this.refuse(inner.fault);
    return inner.result();
  }
}

export const skip: Walk = (cursor) => cursor.skip();

/** Here and below, something of another kind is left alone: it is an absent option, or for its reader to refuse. */
export function struct(fields: Readonly<Record<string, Walk>>): Walk {
  const walks = new Map(Object.entries(fields));
  return (cursor, passage) => {
    if (cursor.peek() !== "map") return cursor.skip();
    for (let left = cursor.map(); left > 0; left--) (walks.get(cursor.key()) ?? skip)(cursor, passage);
  };
}

/** A map whose keys are the user's. */
export function mapOf(each: Walk): Walk {
  return (cursor, passage) => {
    if (cursor.peek() !== "map") return cursor.skip();
    for (let left = cursor.map(); left > 0; left--) {
      cursor.skip();
      each(cursor, passage);
    }
  };
}

export function listOf(each: Walk): Walk {
  return (cursor, passage) => {
    if (cursor.peek() !== "array") return cursor.skip();
    for (let left = cursor.array(); left > 0; left--) each(cursor, passage);
  };
}

export function tuple(...parts: readonly Walk[]): Walk {
  return (cursor, passage) => {
    if (cursor.peek() !== "array") return cursor.skip();
    for (let index = 0, count = cursor.array(); index < count; index++) (parts[index] ?? skip)(cursor, passage);
  };
}

/** An enumeration. Given its family, a variant is renamed for its reader, or refused if that has none like it. */
export function variants(family: Family | undefined, payloads: Readonly<Record<string, Walk>> = {}): Walk {
  const walks = new Map(Object.entries(payloads));
  return (cursor, passage) => {
    const kind = cursor.peek();
    if (kind === "nil") return cursor.skip();
    const start = cursor.at;
    const name = cursor.variant();
    const there = family ? nameIn(passage.to, family, name) : name;
    if (there === undefined) passage.refuse(`${passage.to.name} has no ${family} \`${name}\``);
    else if (there !== name) {
      passage.replace(start, cursor.at, kind === "map" ? new Writer().variant(there) : new Writer().string(there));
    }
    if (kind === "map") (walks.get(name) ?? skip)(cursor, passage);
  };
}

/** Writes a part anew. If that throws, it cannot be translated. */
export function rewrite(cursor: Cursor, passage: Passage, write: (part: Cursor) => Writer): void {
  const part = cursor.take();
  try {
    passage.replace(part.at, part.end, write(part.fork()));
  } catch (error) {
    passage.refuse((error as Error).message);
  }
}

/** Adds keys to the map that the cursor is at, without moving it. */
export function addFields(cursor: Cursor, passage: Passage, fields: Readonly<Record<string, unknown>>): void {
  const header = cursor.fork();
  const entries = Object.entries(fields);
  const writer = new Writer().map(header.map() + entries.length);
  for (const [key, value] of entries) writer.string(key).plain(value);
  passage.replace(cursor.at, header.at, writer);
}
