/** The kinds of setting that Nushell's configuration is made of, each able to check what it is given. */
import type { Cursor, TokenKind } from "../../../../shared/codec/cursor.ts";
import type { Writer } from "../../../../shared/codec/writer.ts";
import { type Family, nameIn } from "../../../../shared/protocol/releases.ts";
import type { Passage } from "./message-editor.ts";
import { value } from "./values.ts";

/** Writes a setting for the reader: as it was given if that can read it, and else its default. */
export type Setting = (given: Cursor | undefined, writer: Writer, passage: Passage) => void;

export const NOTHING = { Nothing: { span: { start: 0, end: 0 } } } as const;

export function fieldOf(given: Cursor | undefined, key: string): Cursor | undefined {
  return given?.peek() === "map" ? given.optionalField(key) : undefined;
}

export function nameOf(given: Cursor | undefined): string | undefined {
  const kind = given?.peek();
  const isVariant = kind === "string" || (kind === "map" && given?.fork().map() === 1);
  return isVariant ? given?.fork().variant() : undefined;
}

function checked(fallback: unknown, fits: (given: Cursor, passage: Passage) => boolean): Setting {
  return (given, writer, passage) => {
    if (given && fits(given, passage)) writer.copy(given.fork().take().rest());
    else writer.plain(fallback);
  };
}

export function token(kind: TokenKind, fallback: unknown): Setting {
  return checked(fallback, (given) => given.peek() === kind);
}

export const ON: Setting = token("bool", true);
export const OFF: Setting = token("bool", false);

export function int(fallback: number | null): Setting {
  return token("int", fallback);
}

export function text(fallback: string | null): Setting {
  return token("string", fallback);
}

/** One of the variants that every release has. */
export function oneOf(names: string, fallback: unknown = names.split(" ")[0]): Setting {
  return checked(fallback, (given) => names.split(" ").includes(nameOf(given) ?? ""));
}

/** One of the variants that the reader has. */
export function chosen(family: Family, fallback: string): Setting {
  return checked(fallback, (given, { to }) => nameIn(to, family, nameOf(given) ?? "") !== undefined);
}

export const anyValue: Setting = (given, writer, passage) => {
  if (given?.peek() === "map") writer.copy(passage.aside(given, value));
  else writer.plain(NOTHING);
};

export function optional(setting: Setting): Setting {
  return (given, writer, passage) => {
    if (!given || given.peek() === "nil") writer.nil();
    else setting(given, writer, passage);
  };
}

export function group(settings: Readonly<Record<string, Setting>>): Setting {
  const entries = Object.entries(settings);
  return (given, writer, passage) => {
    writer.map(entries.length);
    for (const [key, setting] of entries) setting(fieldOf(given, key), writer.string(key), passage);
  };
}

export function list(each: Setting): Setting {
  return (given, writer, passage) => {
    const items = given?.peek() === "array" ? given.fork() : undefined;
    const count = items?.array() ?? 0;
    writer.array(count);
    for (let left = count; items && left > 0; left--) each(items.take(), writer, passage);
  };
}

/** A map whose keys are the user's. */
export function named(each: Setting): Setting {
  return (given, writer, passage) => {
    const entries = given?.peek() === "map" ? given.fork() : undefined;
    const count = entries?.map() ?? 0;
    writer.map(count);
    for (let left = count; entries && left > 0; left--) {
      writer.string(entries.string());
      each(entries.take(), writer, passage);
    }
  };
}
