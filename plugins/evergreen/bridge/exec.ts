/**
 * When a plugin was built for the running Nushell, the bridge replaces itself with it (`exec`), so that calls cost
 * nothing extra. Relaying is always correct, so whenever there is doubt the bridge relays. All of that decision is here.
 *
 * It must be made before the first byte is sent, which is before the engine has sent its Hello. So the bridge does not
 * know two things for certain:
 *
 * - The engine's version. It comes from `NU_VERSION`, where that can be trusted.
 * - Whether this start is for `plugin add`, which must get the edited signatures of `translation/signatures.ts`. So the
 *   bridge execs only if the signatures need no edit, or if its own path contains the marker `/./`. `evergreen add`
 *   writes that marker into the registry, and `plugin add` removes it from any path that it is given.
 */
import { basename, dirname } from "node:path";
import { type Cursor, type Dialect, dialectOf } from "#internal";
import { commandLine } from "./plugin-file.ts";
import type { PluginProcess } from "./plugin-process.ts";
import { parentEnvironment } from "./process/parent.ts";
import { exec } from "./process/spawn.ts";
import { MessageEditor } from "./translation/message-editor.ts";
import { signaturesOnly } from "./translation/messages.ts";

const EXEC_MARKER = "/./";

/** Checking larger signatures at every start takes too long, so such a plugin gets the marker instead. */
const MAX_SIGNATURE_BYTES = 64 * 1024;

/** An exec starts the plugin a second time. For a plugin that is slower to start than this, relaying costs less. */
const MAX_START_MS = 500;

/** What a probe has found out about a plugin, as far as this file needs it. */
interface ProbedPlugin {
  readonly isCompatible: boolean;
  readonly needsExecMarker: boolean;
}

/** The `shell` to store in the plugin's registry entry, given the path of the bridge. It must be stored as it is. */
export function bridgeShell(bridge: string, plugin: ProbedPlugin): string {
  return plugin.needsExecMarker ? dirname(bridge) + EXEC_MARKER + basename(bridge) : bridge;
}

/** Whether an entry with this bridge as its `shell` is relayed today, and would not be with `bridgeShell`. */
export function preventsExec(shell: string, plugin: ProbedPlugin): boolean {
  return plugin.isCompatible && plugin.needsExecMarker && !shell.includes(EXEC_MARKER);
}

/** Whether an exec of this plugin, whose reply to `Signature` is given, depends on the marker. */
export function needsExecMarker(plugin: PluginProcess, signatures: Cursor): boolean {
  if (!canEverExec(plugin)) return false;
  if (signatures.end - signatures.at > MAX_SIGNATURE_BYTES) return true;
  const dialect = dialectOf(plugin.hello) as Dialect;
  const editor = new MessageEditor(signatures, dialect, dialect).apply(signaturesOnly);
  return editor.edited || editor.error !== undefined;
}

/** For a plugin that waits for the engine's Hello, the bridge has had to connect to the engine already. */
function canEverExec({ hello, wasPrompted }: PluginProcess): boolean {
  return process.platform !== "win32" && !wasPrompted && dialectOf(hello) !== undefined;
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

async function shouldExec(plugin: PluginProcess): Promise<boolean> {
  const { hello, options, startedAt } = plugin;
  const isQuick = (): boolean => performance.now() - startedAt < MAX_START_MS;
  // The patch number must match too, because Nushell's example scripts compare the whole version.
  if (!canEverExec(plugin) || hello.version !== trustedEngineVersion() || !isQuick()) return false;
  // Nushell reads only the Hello of this instance, and then starts another on a socket.
  if (!options.engineSocket && hello.features?.some(({ name }) => name === "LocalSocket")) return false;
  if (process.argv0.includes(EXEC_MARKER)) return true;
  return !needsExecMarker(plugin, await plugin.request("Signature")) && isQuick();
}

/**
 * Stops the plugin and replaces this process with a new instance, if that is safe. Returns the plugin if it must be
 * relayed instead, or undefined if the exec has failed. Starting it once more then reports the cause.
 */
export async function tryExec(plugin: PluginProcess): Promise<PluginProcess | undefined> {
  if (!(await shouldExec(plugin))) return plugin;
  await plugin.stop();
  const { path, engineSocket } = plugin.options;
  const args = engineSocket ? ["--local-socket", engineSocket] : ["--stdio"];
  exec([...commandLine(path), ...args], dirname(path));
  return undefined;
}
