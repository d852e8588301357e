import { CellPath, type Command, textCommand } from "nu-evergreen";
import { rulerFor } from "#text";
import { AMBIGUOUS, checkAtLeast, checkInline, checkWidth, invalid, missing } from "../arguments.ts";
import { pad } from "./arrange.ts";
import { truncate } from "./cut.ts";

const MARKER = "…";

interface Limits {
  readonly limit: number | CellPath | undefined;
  readonly width: number | undefined;
}

function limitOf({ limit, width }: Limits): number {
  if (typeof limit === "number") {
    if (width === undefined) return limit;
    throw invalid("A limit and --width cannot both be given", ["limit", "width"]);
  }
  if (width !== undefined) return width;
  throw missing("limit", "give a whole number first, as in `str truncate 20`, or give `--width 20`");
}

export const truncateCommand: Command = textCommand({
  name: "str truncate",
  description:
    "Shorten text to a limit, marker included\nCells are counted for each line, and the other units for the whole string. Bytes include those of escape sequences.",
  category: "Strings",
  searchTerms: ["shorten", "ellipsis", "cut", "abbreviate"],
  params: {
    "limit?: oneof<int, cell-path>": "The most that may be left; with --width, the first cell path",
    "--marker (-m): string = …": "What stands for the part that is cut; left out if it cannot fit",
    "--position (-p): string@[end start middle] = end": "Where to cut",
    "--unit (-u): string@[cells graphemes bytes] = cells": "What the limit counts",
    "--words": "Cut between words, unless not even one fits",
    "--width (-w): int": "The limit, as a flag",
    "--ellipsis (-e): string": "In place of --marker; cut short if it cannot fit",
    "--pad": "Fill each line with spaces up to the limit",
    "--align (-a): string@[left right center] = left": "Where --pad puts the text",
    ...AMBIGUOUS,
  },
  returns: "string",
  firstPath: ({ limit }) => (limit instanceof CellPath ? limit : undefined),
  check(args) {
    const { width, marker, ellipsis, unit } = args;
    const limit = limitOf(args);
    const name = width === undefined ? "limit" : "width";
    if (ellipsis !== undefined && marker !== MARKER) {
      throw invalid("--marker and --ellipsis cannot both be given", ["marker", "ellipsis"]);
    }
    if (args.pad && unit !== "cells") throw invalid(`--pad counts cells, not ${unit}`, ["pad", "unit"]);
    if (unit !== "cells") return checkAtLeast(limit, 0, name);
    checkWidth(limit, 0, name);
    checkInline(ellipsis ?? marker, ellipsis === undefined ? "marker" : "ellipsis");
  },
  map(text, args) {
    const { ellipsis, position, unit, words } = args;
    const limit = limitOf(args);
    const ruler = rulerFor(args.ambiguousWide);
    const marker =
      ellipsis === undefined
        ? args.marker
        : truncate(ellipsis, { limit, marker: "", position: "end", unit, words: false }, ruler);
    const cut = truncate(text, { limit, marker, position, unit, words }, ruler);
    return args.pad ? pad(cut, limit, args.align, " ", ruler) : cut;
  },
  examples: [
    { description: "Fit five cells", example: "'北海道札幌市' | str truncate 5", result: "北海…" },
    { description: "Keep both ends", example: "'report-2030.pdf' | str truncate 9 -p middle", result: "repo….pdf" },
    {
      description: "Keep whole words",
      example: "'Rain, then sunshine' | str truncate 14 --words",
      result: "Rain, then…",
    },
    { description: "Fit a column of bytes", example: "'größe' | str truncate 5 -u bytes -m ''", result: "grö" },
    {
      description: "Exactly five cells",
      example: "[Rome Lisbon] | str truncate --width 5 --pad --align right",
      result: [" Rome", "Lisb…"],
    },
  ],
});
