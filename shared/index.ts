/** The public API for plugin authors. Every export must keep working in later releases, so the list is kept short. */

export { command } from "./declare/command.ts";
export { type CustomType, customType } from "./declare/custom-type.ts";
export type { ArgsOf, Command } from "./declare/declaration.ts";
export { formatCommands } from "./declare/format.ts";
export { mapCommand, textCommand } from "./declare/map-command.ts";
export { checkpoint } from "./guard/checkpoint.ts";
export type { Engine } from "./run/engine/engine.ts";
export { spawn } from "./run/engine/spawn.ts";
export { type Line, linesOf } from "./run/lines.ts";
export { cellsAt, updateCells } from "./run/map/cells.ts";
export type { Context } from "./run/routes.ts";
export { serve } from "./serve/serve.ts";
export { CellPath } from "./value/cell-path.ts";
export { NuError, type Span } from "./value/error.ts";
export { fromPlain, type PlainOptions, toPlain } from "./value/plain.ts";
export { Range } from "./value/range.ts";
export { columnsOf, recordOf } from "./value/record.ts";
export type { Example } from "./value/signature.ts";
export {
  type Closure,
  Duration,
  Filesize,
  Float,
  Glob,
  type NuRecord,
  type Opaque,
  type Value,
} from "./value/value.ts";
