/** The commands, grouped by task. Each group is one folder here and one heading in the reference page. */
import type { Command } from "nu-evergreen";
import { transliterationCommands } from "./ascii/commands.ts";
import { cleaningCommands } from "./cleaning/commands.ts";
import { comparisonCommands } from "./comparing/commands.ts";
import { compressionCommands } from "./compression/commands.ts";
import { escapingCommands } from "./escaping/commands.ts";
import { inspectionCommands } from "./inspection/commands.ts";
import { layoutCommands } from "./layout/commands.ts";
import { substringCommands } from "./substrings/commands.ts";
import { wrappingCommands } from "./wrapping/commands.ts";

export const GROUPS: Readonly<Record<string, readonly Command[]>> = {
  Layout: layoutCommands,
  Wrapping: wrappingCommands,
  Inspection: inspectionCommands,
  Cleanup: cleaningCommands,
  Transliteration: transliterationCommands,
  Substrings: substringCommands,
  Comparison: comparisonCommands,
  Escaping: escapingCommands,
  Compression: compressionCommands,
};
