import { CellPath, type Command, textCommand } from "nu-evergreen";
import { getWidthMeasurer } from "#text";
import {
  AMBIGUOUS_WIDE_FLAG,
  checkAtLeast,
  checkNoControls,
  checkWidth,
  invalidArgument,
  missingArgument,
} from "../arguments.ts";
import { truncate } from "./cut.ts";
import { pad } from "./spacing.ts";

const DEFAULT_MARKER = "…";

interface LimitArguments {
  readonly limit: number | CellPath | undefined;
  readonly width: number | undefined;
}

function resolveLimit({ limit, width }: LimitArguments): number {
  if (typeof limit === "number") {
    if (width === undefined) return limit;
    throw invalidArgument("A limit and --width cannot both be given", ["limit", "width"]);
  }
  if (width !== undefined) return width;
  throw missingArgument("limit", "give a whole number first, as in `str truncate 20`, or give `--width 20`");
}

export const truncateCommand: Command = textCommand({
  name: "str truncate",
  description:
    "Shorten text to a maximum length, including the marker\nA limit in cells (terminal columns) applies to each line. Other units apply to the whole string.",
  category: "Strings",
  searchTerms: ["shorten", "ellipsis", "cut", "abbreviate"],
  params: {
    "limit?: oneof<int, cell-path>": "Maximum length; with --width, the first cell path",
    "--marker (-m): string = …": "Text that marks the cut; omitted if it does not fit",
    "--position (-p): string@[end start middle] = end": "Where to cut",
    "--unit (-u): string@[cells graphemes bytes code-points utf-16] = cells": "Unit of the limit",
    "--words": "Cut between words if possible",
    "--width (-w): int": "Alternative to the limit argument",
    "--ellipsis (-e): string": "Like --marker, but shortened if it does not fit",
    "--pad": "Pad shorter lines to the limit",
    "--align (-a): string@[left right center] = left": "Alignment for --pad",
    ...AMBIGUOUS_WIDE_FLAG,
  },
  returns: "string",
  firstPath: ({ limit }) => (limit instanceof CellPath ? limit : undefined),
  check(args) {
    const { width, marker, ellipsis, unit } = args;
    const limit = resolveLimit(args);
    const name = width === undefined ? "limit" : "width";
    if (ellipsis !== undefined && marker !== DEFAULT_MARKER) {
      throw invalidArgument("--marker and --ellipsis cannot both be given", ["marker", "ellipsis"]);
    }
    if (args.pad && unit !== "cells")
      throw invalidArgument(`--pad requires --unit cells, not ${unit}`, ["pad", "unit"]);
    if (unit !== "cells") return checkAtLeast(limit, 0, name);
    checkWidth(limit, 0, name);
    checkNoControls(ellipsis ?? marker, ellipsis === undefined ? "marker" : "ellipsis");
  },
  map(text, args) {
    const { ellipsis, position, unit, words } = args;
    const limit = resolveLimit(args);
    const measurer = getWidthMeasurer(args.ambiguousWide);
    const marker =
      ellipsis === undefined
        ? args.marker
        : truncate(ellipsis, { limit, marker: "", position: "end", unit, words: false }, measurer);
    const truncated = truncate(text, { limit, marker, position, unit, words }, measurer);
    return args.pad ? pad(truncated, limit, args.align, " ", measurer) : truncated;
  },
  examples: [
    { description: "Fit five columns", example: "'北海道札幌市' | str truncate 5", result: "北海…" },
    { description: "Keep both ends", example: "'report-2030.pdf' | str truncate 9 -p middle", result: "repo….pdf" },
    {
      description: "Keep whole words",
      example: "'Rain, then sunshine' | str truncate 14 --words",
      result: "Rain, then…",
    },
    { description: "Fit five bytes", example: "'größe' | str truncate 5 -u bytes -m ''", result: "grö" },
    {
      description: "Fill exactly five columns",
      example: "[Rome Lisbon] | str truncate --width 5 --pad --align right",
      result: [" Rome", "Lisb…"],
    },
  ],
});
