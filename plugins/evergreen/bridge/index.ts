/** Runs a plugin on a release that it was not built for. It serves `plugins/evergreen`, and is not published API. */

export { hasCommands, outlineOf, type RegistryEntry, readEntries, withEntries, withShell } from "../registry/format.ts";
export { withExecMarker } from "./exec.ts";
export { isPluginFile, pluginNameOf } from "./handshake.ts";
export { type Finding, followsEngine, listsRegistry, probe, type Subject, wantsMark } from "./probe.ts";
export { runBridge } from "./run.ts";
