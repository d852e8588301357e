/** The kinds of setting that Nushell's configuration is made of, each able to check what it is given. */
import { type Cursor, type EnumName, type TokenKind, variantNameIn, type Writer, ZERO_SPAN } from "#internal";
import type { MessageEditor } from "./message-editor.ts";
import { value } from "./values.ts";

/** Writes a setting for the reader: as it was given if that can read it, and else its default. */
export type Setting = (given: Cursor | undefined, writer: Writer, editor: MessageEditor) => void;

export const NOTHING = { Nothing: { span: ZERO_SPAN } } as const;

export function fieldOf(given: Cursor | undefined, key: string): Cursor | undefined {
  return given?.peek() === "map" ? given.optionalField(key) : undefined;
}

export function variantOf(given: Cursor | undefined): string | undefined {
  const kind = given?.peek();
  const isVariant = kind === "string" || (kind === "map" && given?.fork().map() === 1);
  return isVariant ? given?.fork().variant() : undefined;
}

function validated(fallback: unknown, fits: (given: Cursor, editor: MessageEditor) => boolean): Setting {
  return (given, writer, editor) => {
    if (given && fits(given, editor)) writer.copy(given.fork().take().rest());
    else writer.plain(fallback);
  };
}

export function token(kind: TokenKind, fallback: unknown): Setting {
  return validated(fallback, (given) => given.peek() === kind);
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
  return validated(fallback, (given) => names.split(" ").includes(variantOf(given) ?? ""));
}

/** One of the variants that the reader has. */
export function readerVariant(family: EnumName, fallback: string): Setting {
  return validated(fallback, (given, { to }) => variantNameIn(to, family, variantOf(given) ?? "") !== undefined);
}

export const anyValue: Setting = (given, writer, editor) => {
  if (given?.peek() === "map") writer.copy(editor.translatePart(given, value));
  else writer.plain(NOTHING);
};

export function optional(setting: Setting): Setting {
  return (given, writer, editor) => {
    if (!given || given.peek() === "nil") writer.nil();
    else setting(given, writer, editor);
  };
}

export function group(settings: Readonly<Record<string, Setting>>): Setting {
  const entries = Object.entries(settings);
  return (given, writer, editor) => {
    writer.map(entries.length);
    for (const [key, setting] of entries) setting(fieldOf(given, key), writer.string(key), editor);
  };
}

export function list(each: Setting): Setting {
  return (given, writer, editor) => {
    const items = given?.peek() === "array" ? given.fork() : undefined;
    const count = items?.array() ?? 0;
    writer.array(count);
    for (let left = count; items && left > 0; left--) each(items.take(), writer, editor);
  };
}

/** A map whose keys are the user's. */
export function userMap(each: Setting): Setting {
  return (given, writer, editor) => {
    const entries = given?.peek() === "map" ? given.fork() : undefined;
    const count = entries?.map() ?? 0;
    writer.map(count);
    for (let left = count; entries && left > 0; left--) {
      writer.string(entries.string());
      each(entries.take(), writer, editor);
    }
  };
}
