/**
 * Up to 0.105 the engine made a bare path argument absolute. A plugin of that time may count on it, and would look for
 * a relative one in its own folder. So the bridge does for it what its own release did.
 */
import { isAbsolute, resolve, sep } from "node:path";
import type { Cursor } from "../codec/cursor.ts";
import type { Run } from "../protocol/incoming.ts";
import { payloadOf, peekKind } from "../protocol/tagged.ts";
import { type PathParameters, pathParametersOf } from "./path-parameters.ts";

export class PathArguments {
  private readonly commands: ReadonlyMap<string, PathParameters>;

  /** From the plugin's reply to `Signature`. */
  constructor(reply: Cursor) {
    this.commands = pathParametersOf(reply);
  }

  /** The values that are relative paths, in the order of the message. */
  relativeIn({ name, positional, flags }: Run): Cursor[] {
    const parameters = this.commands.get(name);
    if (!parameters) return [];
    const values = [
      ...positional.filter((_, index) => parameters.positional[index] ?? parameters.rest),
      ...parameters.flags.flatMap((flag) => flags.get(flag)?.value ?? []),
    ];
    const isRelative = (text: string): boolean => text !== "" && !isAbsolute(text);
    return values
      .flatMap(stringsIn)
      .filter((value) => isRelative(payloadOf(value).string()))
      .sort((a, b) => a.at - b.at);
  }
}

function stringsIn(value: Cursor): Cursor[] {
  const kind = peekKind(value);
  if (kind !== "List") return kind === "String" ? [value] : [];
  const items = payloadOf(value);
  return Array.from({ length: items.array() }, () => stringsIn(items.take())).flat();
}

/** `source` is what the user typed. What is quoted or computed was never changed. */
export function asBefore(path: string, source: string, folder: string): string {
  if (source === "" || /^(?:["'$(]|r#)/.test(source)) return path;
  const absolute = resolve(folder, path);
  return /[\\/]$/.test(path) && !absolute.endsWith(sep) ? absolute + sep : absolute;
}
