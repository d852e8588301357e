/**
 * Where a plugin fits the engine, the bridge replaces itself with it. That must be decided before the engine has said
 * anything, so its release comes from `NU_VERSION`. If that is wrong, Nushell refuses the plugin as it would without us.
 *
 * Nor is it known yet whether this start is for `plugin add`, whose signatures may need cutting down. So the bridge
 * steps aside only if they need none, or if its own path is marked: Nushell takes the mark out of a path that it is
 * given, and leaves it in one that it reads from the registry.
 */
import { basename, dirname } from "node:path";
import { type Cursor, type Dialect, dialectOf, type Hello } from "#internal";
import { askSignatures, commandLine, killPlugin, type LaunchOptions, type PluginProcess } from "./handshake.ts";
import { MessageEditor } from "./translation/message-editor.ts";
import { signaturesOnly } from "./translation/messages.ts";

const MARK = "/./";

/** More than this takes too long to ask for at every start. */
const MOST_SIGNATURE_BYTES = 64 * 1024;

export const canStepAside: boolean = process.platform !== "win32";

export function withExecMarker(bridge: string): string {
  return dirname(bridge) + MARK + basename(bridge);
}

function isMarked(bridge: string): boolean {
  return bridge.includes(MARK);
}

/** Whether the bridge would not step aside for a plugin that gives this reply, unless its path is marked. */
function needsMark(signatures: Cursor, dialect: Dialect): boolean {
  if (signatures.end - signatures.at > MOST_SIGNATURE_BYTES) return true;
  const editor = new MessageEditor(signatures, dialect, dialect).apply(signaturesOnly);
  return editor.edited || editor.error !== undefined;
}

/** Older engines refuse any other version than their own if either has a suffix. */
function fitsHint({ version }: Hello): boolean {
  const hint = process.env.NU_VERSION ?? "";
  const minorOf = (text: string): string | undefined => /^(\d+\.\d+)\.\d+$/.exec(text)?.[1];
  return version === hint || (minorOf(hint) !== undefined && minorOf(hint) === minorOf(version));
}

export function mayStepAside({ hasReceivedHello: greeted, hello }: PluginProcess): boolean {
  return canStepAside && !greeted && dialectOf(hello) !== undefined && fitsHint(hello);
}

/** Returns only if the bridge must stay. The process that was met has ended either way. */
export async function execPlugin(launch: LaunchOptions, met: PluginProcess, args: readonly string[]): Promise<void> {
  const isSafe = isMarked(process.argv0) || !(await signaturesNeedMark(launch, met));
  await killPlugin(met);
  const [program = "", ...rest] = commandLine(launch, args);
  try {
    if (isSafe) process.execve?.(Bun.which(program) ?? program, [program, ...rest], process.env);
  } catch {
    // Relaying will meet the same fault, and can report it.
  }
}

/** True in doubt. The plugin is of no further use. */
export async function signaturesNeedMark(launch: LaunchOptions, met: PluginProcess): Promise<boolean> {
  const dialect = dialectOf(met.hello);
  // No engine that we serve fits it.
  if (!dialect) return false;
  try {
    return needsMark(await askSignatures(launch, met), dialect);
  } catch {
    return true;
  }
}
