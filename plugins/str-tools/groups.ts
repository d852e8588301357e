/** The commands by task: one folder each, and one heading of the reference page. */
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
  "Lay out": layout,
  Wrap: wrapping,
  "Look inside": inside,
  Clean: cleaning,
  "Spell in ASCII": ascii,
  "Take or change a part": parts,
  Compare: comparing,
  "Quote and escape": escaping,
  Compress: compression,
};
