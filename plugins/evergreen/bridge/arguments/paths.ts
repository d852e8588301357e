/**
 * Up to 0.105 the engine made a path absolute where it was typed bare, also as an argument of a `def`. A plugin of that
 * time may count on it, and would look for a relative path in its own folder. The bridge sees only a value and the text
 * that it points at, which for a variable is the variable's name. In doubt it makes the path absolute: that is the same
 * file for a plugin that resolves paths itself, and the user's file for one that does not.
 */
import { existsSync } from "node:fs";
import { isAbsolute, resolve, sep } from "node:path";

/** Where an argument came from. */
export interface ArgumentSource {
  /** The source text of its span. */
  readonly source: string;
  /** Whether that lies behind the command's name, as its own arguments do. */
  readonly isAfterHead: boolean;
}

/** One slash is enough, since the engine drops the other from a bare word. */
const URL_OPENING = /^[a-z][a-z\d+.-]+:\//i;

/** A leading `~` is the plugin's to expand: the engine has done so where it would. */
export function isRelativePath(text: string): boolean {
  return text !== "" && text !== "-" && !text.startsWith("~") && !isAbsolute(text) && !URL_OPENING.test(text);
}

/** The span of a flag's value may begin at the flag. */
function typedText({ source }: ArgumentSource): string {
  return source.replace(/^-[^\s=]+(?:=|\s+)/, "");
}

/** Such as `host:file`, `mailto:name` or `:memory:`, but not a name with a time of day in it. */
function mayBeAddress(text: string): boolean {
  return /^[^\\/]*:/.test(text.replace(/(?<=\d):(?=\d)/g, ""));
}

/** Only leading dots are resolved, as the engine did: a later `..` may follow a link. */
function within(folder: string, path: string): string {
  const dots = (sep === "/" ? /^(?:\.\.?(?:\/+|$))*/ : /^(?:\.\.?(?:[\\/]+|$))*/).exec(path)?.[0] ?? "";
  const base = resolve(folder, dots);
  const rest = path.slice(dots.length);
  return base.endsWith(sep) || (rest === "" && dots.endsWith(".")) ? base + rest : base + sep + rest;
}

/** Takes what `isRelativePath` holds for. */
export function restoreAbsolutePath(path: string, origin: ArgumentSource, folder: string): string {
  const typed = typedText(origin);
  const isQuoted = /^(?:["']|r#)/.test(typed) && (typed.includes(path) || typed.includes("\\"));
  if (isQuoted) return path;
  const absolute = within(folder, path);
  const isBare = origin.isAfterHead && typed.replace(/^`(.*)`$/s, "$1") === path;
  return isBare || !mayBeAddress(path) || existsSync(absolute) ? absolute : path;
}

/** An old engine makes a bare `-` absolute too, where a newer plugin takes it for stdin or stdout. */
export function mayBeDash(text: string): boolean {
  return text.endsWith(`${sep}-`);
}

export function restoreDash(path: string, origin: ArgumentSource): string {
  return typedText(origin) === "-" ? "-" : path;
}
