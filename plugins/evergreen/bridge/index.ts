/** Runs a plugin on a release that it was not built for. It serves `plugins/evergreen`, and is not published API. */
export { marked } from "./exec.ts";
export { canStart, nameOf } from "./plugin.ts";
export { type Finding, followsEngine, listsRegistry, probe, type Subject, wantsMark } from "./probe.ts";
export { entriesIn, hasCommands, outlineOf, type StoredEntry, withEntries, withShell } from "./registry.ts";
export { runBridge } from "./run.ts";
