/** `--syntax markdown`: CommonMark, with the extensions of MDX and MkDocs that it would mistake for prose. */
import { FenceTracker } from "./fences.ts";
import type { TextSyntax } from "./syntax.ts";

/** The definition of an abbreviation, such as `*[NTP]: Network Time Protocol`. */
const ABBREVIATION = /^\s*\*\[[^\]]*\] ?:/;

/** Tracks MDX's `import` and `export` statements, which end at the first blank line outside brackets. */
class StatementTracker {
  private isOpen = false;
  private depth = 0;
  /** Whether the previous line ended a block. A statement cannot start in the middle of a paragraph. */
  private isAfterBlock = true;

  contains(plain: string): boolean {
    const isBlank = plain.trim() === "";
    if (!this.isOpen && this.isAfterBlock && /^(?:import|export) /.test(plain)) [this.isOpen, this.depth] = [true, 0];
    this.isAfterBlock = isBlank || plain.startsWith("#");
    if (!this.isOpen) return false;
    for (const [bracket] of plain.matchAll(/[()[\]{}]/g)) this.depth += "([{".includes(bracket) ? 1 : -1;
    this.isOpen = !isBlank || this.depth > 0;
    return true;
  }
}

export function markdownSyntax(): TextSyntax {
  const statements = new StatementTracker();
  const slashBlocks = new FenceTracker(/^\/{3,}(?= *\w|\s*$)/);
  return {
    kind: "markdown",
    isSource: false,
    isVerbatim: ({ text: { plain } }) =>
      statements.contains(plain) ||
      slashBlocks.contains(plain, plain.length - plain.trimStart().length) ||
      ABBREVIATION.test(plain),
    reservedStart: ABBREVIATION,
  };
}
