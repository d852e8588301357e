/** The commands, grouped by task. Each group is one folder here and one heading in the reference page. */
import type { Command } from "nu-evergreen";
import { ascii } from "./ascii/commands.ts";
import { cleaning } from "./cleaning/commands.ts";
import { comparing } from "./comparing/commands.ts";
import { compression } from "./compression/commands.ts";
import { escaping } from "./escaping/commands.ts";
import { inside } from "./inside/commands.ts";
import { layout } from "./layout/commands.ts";
import { parts } from "./parts/commands.ts";
import { wrapping } from "./wrapping/commands.ts";

export const GROUPS: Readonly<Record<string, readonly Command[]>> = {
  Layout: layout,
  Wrapping: wrapping,
  Inspection: inside,
  Cleanup: cleaning,
  Transliteration: ascii,
  Substrings: parts,
  Comparison: comparing,
  Escaping: escaping,
  Compression: compression,
};
