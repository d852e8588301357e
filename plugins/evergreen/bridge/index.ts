/**
 * The bridge runs a plugin on a Nushell release that it was not built for. A registry entry names this executable as the
 * plugin's `--shell`, so Nushell starts the bridge, and the bridge starts the plugin (`run.ts`).
 *
 * - `plugin-process.ts` and `process/` start the plugin and read its release.
 * - If that is the engine's release, `exec.ts` replaces the bridge with the plugin.
 * - Otherwise each side gets a `Peer`, and `router.ts` passes their messages through the remaining parts: `arguments/`
 *   and `legacy/` undo changes of behaviour, and `Relay` applies `translation/` to the message formats.
 * - `probe.ts` inspects a plugin for the `evergreen` commands, which use only what this file exports.
 */
export { isKnownRelease } from "./endpoints.ts";
export { bridgeShell, preventsExec } from "./exec.ts";
export {
  type Environment,
  interpreterOf,
  isPluginFile,
  missingInterpreter,
  PLUGIN_PREFIX,
  pluginNameOf,
  resolvePluginFile,
  which,
} from "./plugin-file.ts";
export { type EngineVersion, PROBE_TIMEOUT_MS, type ProbeResult, probe, type WorkingPlugin } from "./probe.ts";
export { parentArguments, parentExecutable } from "./process/parent.ts";
export { tryRead } from "./process/try-read.ts";
export { realPath } from "./real-path.ts";
export { runBridge } from "./run.ts";
export { canonicalJson } from "./translation/signatures.ts";
