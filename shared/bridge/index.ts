/** Runs a plugin on a release that it was not built for. It serves `plugins/evergreen`, and is not published API. */
export { nameOf } from "./plugin.ts";
export { type Finding, listsRegistry, probe } from "./probe.ts";
export { runBridge } from "./run.ts";
