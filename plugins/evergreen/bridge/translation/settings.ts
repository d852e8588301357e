/** The combinators that `config.ts` describes Nushell's configuration with. Each validates one kind of setting. */
import { type Cursor, type EnumName, type TokenKind, variantNameIn, type Writer, ZERO_SPAN } from "#internal";
import type { MessageEditor } from "./message-editor.ts";
import { value } from "./values.ts";

/** Writes one setting for the plugin: the engine's value if the plugin can decode it, and otherwise the default. */
export type Setting = (source: Cursor | undefined, writer: Writer, editor: MessageEditor) => void;

export const NOTHING = { Nothing: { span: ZERO_SPAN } } as const;

export function fieldOf(source: Cursor | undefined, key: string): Cursor | undefined {
  return source?.peek() === "map" ? source.optionalField(key) : undefined;
}

export function variantOf(source: Cursor | undefined): string | undefined {
  const kind = source?.peek();
  const isVariant = kind === "string" || (kind === "map" && source?.fork().map() === 1);
  return isVariant ? source?.fork().variant() : undefined;
}

function validated(fallback: unknown, isValid: (source: Cursor, editor: MessageEditor) => boolean): Setting {
  return (source, writer, editor) => {
    if (source && isValid(source, editor)) writer.copy(source.fork().take().rest());
    else writer.plain(fallback);
  };
}

export function token(kind: TokenKind, fallback: unknown): Setting {
  return validated(fallback, (source) => source.peek() === kind);
}

export const ON: Setting = token("bool", true);
export const OFF: Setting = token("bool", false);

export function int(fallback: number | null): Setting {
  return token("int", fallback);
}

export function text(fallback: string | null): Setting {
  return token("string", fallback);
}

/** An enum that has these variants in every release. */
export function oneOf(names: string, fallback: unknown = names.split(" ")[0]): Setting {
  return validated(fallback, (source) => names.split(" ").includes(variantOf(source) ?? ""));
}

/** An enum whose variants differ by release. */
export function readerVariant(enumName: EnumName, fallback: string): Setting {
  return validated(fallback, (source, { to }) => variantNameIn(to, enumName, variantOf(source) ?? "") !== undefined);
}

export const anyValue: Setting = (source, writer, editor) => {
  if (source?.peek() === "map") writer.copy(editor.translatePart(source, value));
  else writer.plain(NOTHING);
};

export function optional(setting: Setting): Setting {
  return (source, writer, editor) => {
    if (!source || source.peek() === "nil") writer.nil();
    else setting(source, writer, editor);
  };
}

export function group(settings: Readonly<Record<string, Setting>>): Setting {
  const entries = Object.entries(settings);
  return (source, writer, editor) => {
    writer.map(entries.length);
    for (const [key, setting] of entries) setting(fieldOf(source, key), writer.string(key), editor);
  };
}

export function list(each: Setting): Setting {
  return (source, writer, editor) => {
    const items = source?.peek() === "array" ? source.fork() : undefined;
    const count = items?.array() ?? 0;
    writer.array(count);
    for (let left = count; items && left > 0; left--) each(items.take(), writer, editor);
  };
}

/** A map whose keys are user data. */
export function userMap(each: Setting): Setting {
  return (source, writer, editor) => {
    const entries = source?.peek() === "map" ? source.fork() : undefined;
    const count = entries?.map() ?? 0;
    writer.map(count);
    for (let left = count; entries && left > 0; left--) {
      writer.string(entries.string());
      each(entries.take(), writer, editor);
    }
  };
}
