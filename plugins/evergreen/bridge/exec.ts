/**
 * When a plugin was built for the running Nushell, the bridge replaces itself with it (`exec`), so that calls cost
 * nothing extra. Relaying is always correct, so whenever there is doubt the bridge relays.
 *
 * The decision must be made before the first byte is sent, which is before the engine has sent its Hello. So the bridge
 * does not know two things for certain:
 *
 * - The engine's version. It comes from `NU_VERSION`, where that can be trusted.
 * - Whether this start is for `plugin add`, which must get the edited signatures of `translation/signatures.ts`. So the
 *   bridge execs only if the signatures need no edit, or if its own path contains the marker `/./`. `evergreen add`
 *   writes that marker into the registry, and `plugin add` removes it from any path that it is given.
 */
import { basename, dirname } from "node:path";
import { type Cursor, type Dialect, dialectOf } from "#internal";
import type { PluginProcess } from "./handshake.ts";
import { commandLine } from "./plugin-file.ts";
import { parentEnvironment } from "./process/parent.ts";
import { exec } from "./process/spawn.ts";
import { MessageEditor } from "./translation/message-editor.ts";
import { signaturesOnly } from "./translation/messages.ts";

const EXEC_MARKER = "/./";

const IS_EXEC_SUPPORTED = process.platform !== "win32";

/** Checking larger signatures at every start takes too long, so such a plugin gets the marker instead. */
const MAX_SIGNATURE_BYTES = 64 * 1024;

/** An exec starts the plugin a second time. For a plugin that is slower to start than this, relaying costs less. */
const MAX_START_MS = 500;

export function withExecMarker(bridge: string): string {
  return dirname(bridge) + EXEC_MARKER + basename(bridge);
}

export function hasExecMarker(bridge: string): boolean {
  return bridge.includes(EXEC_MARKER);
}

/** Whether the bridge would relay a plugin with this reply to `Signature`, unless its own path has the marker. */
export function needsExecMarker(signatures: Cursor, dialect: Dialect): boolean {
  if (!IS_EXEC_SUPPORTED) return false;
  if (signatures.end - signatures.at > MAX_SIGNATURE_BYTES) return true;
  const editor = new MessageEditor(signatures, dialect, dialect).apply(signaturesOnly);
  return editor.edited || editor.error !== undefined;
}

/**
 * The engine's version, if `NU_VERSION` is sure to hold it. Nushell sets the variable when it starts a plugin for a
 * command. When it restarts one for a custom value, it passes on only the environment that it was itself started with,
 * which after `exec nu` names the previous shell. So a value that the shell has inherited proves nothing.
 */
function trustedEngineVersion(): string | undefined {
  const version = process.env.NU_VERSION;
  return parentEnvironment()?.includes(`NU_VERSION=${version}`) === false ? version : undefined;
}

/** Decides whether to exec. If not, the plugin can still be relayed. `startedAt` is when it was started. */
export async function shouldExec(plugin: PluginProcess, startedAt: number): Promise<boolean> {
  const isQuick = (): boolean => performance.now() - startedAt < MAX_START_MS;
  const dialect = dialectOf(plugin.hello);
  // The patch number must match too, because Nushell's example scripts compare the whole version.
  if (!IS_EXEC_SUPPORTED || plugin.hasReceivedHello || plugin.hello.version !== trustedEngineVersion()) return false;
  if (!dialect || !isQuick()) return false;
  if (hasExecMarker(process.argv0)) return true;
  return !needsExecMarker(await plugin.request("Signature"), dialect) && isQuick();
}

/** Replaces this process with the plugin. Returns only if that fails; relaying then reports the cause. */
export function execPlugin(path: string, args: readonly string[]): void {
  exec(commandLine(path, undefined, args), dirname(path));
}
