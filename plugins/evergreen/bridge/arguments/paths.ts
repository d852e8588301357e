/**
 * Restores how the plugin's own release treated path arguments.
 *
 * Up to 0.105, the engine made a path absolute if it was typed without quotes, also as an argument of a `def`. A plugin
 * of that time may rely on that, and would look for a relative path in its own directory. The bridge sees only the value
 * and the source text of its span, which for a variable is the variable's name. When in doubt it makes the path
 * absolute: that names the user's file whether or not the plugin resolves paths itself.
 */
import { existsSync } from "node:fs";
import { sep } from "node:path";
import { toAbsolutePath } from "#internal";

export interface ArgumentSource {
  /** The source text of the argument's span. */
  readonly source: string;
  /** Whether the span comes after the command's name. An earlier one belongs to a variable's definition. */
  readonly isAfterHead: boolean;
}

/** The span of a flag's value may begin at the flag, as in `--out=a.txt`. */
function typedText({ source }: ArgumentSource): string {
  return source.replace(/^-[^\s=]+(?:=|\s+)/, "");
}

/** Matches `host:file`, `mailto:name` and `:memory:`, but not a file name that contains a time of day. */
function mayBeAddress(text: string): boolean {
  return /^[^\\/]*:/.test(text.replace(/(?<=\d):(?=\d)/g, ""));
}

/** For an old plugin on a newer engine. `path` must satisfy `isRelativePath`. */
export function restoreAbsolutePath(path: string, argument: ArgumentSource, directory: string): string {
  const typed = typedText(argument);
  const isQuoted = /^(?:["']|r#)/.test(typed) && (typed.includes(path) || typed.includes("\\"));
  if (isQuoted) return path;
  const absolute = toAbsolutePath(directory, path);
  const isBare = argument.isAfterHead && typed.replace(/^`(.*)`$/s, "$1") === path;
  return isBare || !mayBeAddress(path) || existsSync(absolute) ? absolute : path;
}

/** An old engine makes a bare `-` absolute too, but a newer plugin expects it to mean stdin or stdout. */
export function mayBeDash(text: string): boolean {
  return text.endsWith(`${sep}-`);
}

/** For a newer plugin on an old engine. */
export function restoreDash(path: string, argument: ArgumentSource): string {
  return typedText(argument) === "-" ? "-" : path;
}
