/** The author API. Every export is a promise to keep, so there are few. */
export { type Context, command } from "./command/command.ts";
export type { Command } from "./command/declaration.ts";
export type { Engine } from "./command/engine.ts";
export { mapCommand, textCommand } from "./command/map-command.ts";
export { serve } from "./command/serve.ts";
export { checkpoint } from "./guard/checkpoint.ts";
export { CellPath } from "./value/cell-path.ts";
export { NuError } from "./value/error.ts";
export { Range } from "./value/range.ts";
export { Duration, Filesize, Float, Glob, type Opaque, type Value } from "./value/value.ts";
