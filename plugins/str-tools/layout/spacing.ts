/** Layout that only adds or removes white space and prefixes: pad, align, expand tabs, indent and dedent. */
import { checkpoint, splitGraphemes, TAB_SIZE, type WidthMeasurer } from "#text";
import { findMatches } from "../grapheme-boundaries.ts";
import { checkResultSize, repeat } from "../string-builder.ts";
import { mapLines, splitLines } from "./lines.ts";
import { parseStyled } from "./parse.ts";
import { StyledText } from "./styled-text.ts";

export type Alignment = "left" | "right" | "center";

/** Returns how many of the missing columns go before the text. When centring, an odd column goes after it. */
export function leadingPadding(missing: number, alignment: Alignment): number {
  return alignment === "left" ? 0 : alignment === "right" ? missing : missing >> 1;
}

export function pad(
  text: string,
  width: number,
  alignment: Alignment,
  filler: string,
  measurer: WidthMeasurer,
): string {
  const styled = parseStyled(filler);
  const unit = styled.render();
  const size = measurer.maxLineWidth(styled.plain);
  const fill = (columns: number): string => repeat(unit, Math.floor(columns / size));
  const spaces = (columns: number): string => " ".repeat(columns % size);
  return mapLines(text, (line) => {
    const missing = width - measurer.maxLineWidth(line.plain);
    if (missing <= 0) return line.render();
    const left = leadingPadding(missing, alignment);
    const body = (left > 0 ? line.expandTabs(measurer) : line).render();
    return spaces(left) + fill(left) + body + fill(missing - left) + spaces(missing - left);
  });
}

/** Aligns the first delimiter of every line, across all the texts. */
export function align(texts: readonly string[], delimiter: string, measurer: WidthMeasurer): string[] {
  const find = (line: StyledText): number | undefined => findMatches(line.plain, delimiter).next().value;
  let [target, count, totalWidth] = [0, 0, 0];
  for (const text of texts) {
    for (const { text: line } of splitLines(text)) {
      checkpoint();
      const at = find(line);
      if (at === undefined) continue;
      const width = measurer.maxLineWidth(line.plain.slice(0, at));
      target = Math.max(target, width);
      totalWidth += width;
      count++;
    }
  }
  // The size limit applies to the padding of all the texts together, since they form one result.
  checkResultSize(count * target - totalWidth);
  const alignLine = (line: StyledText): string => {
    const at = find(line);
    const missing = at === undefined ? 0 : target - measurer.maxLineWidth(line.plain.slice(0, at));
    if (at === undefined || missing === 0) return line.render();
    // Tabs are expanded because the text moves, except for a tab in the delimiter itself.
    const moved = line.expandTabs(measurer, TAB_SIZE, (tab) =>
      tab >= at && tab < at + delimiter.length ? "\t" : undefined,
    );
    const cut = new StyledText(line.plain.slice(0, at)).expandTabs(measurer).plain.length;
    return moved.render(0, cut) + " ".repeat(missing) + moved.render(cut);
  };
  return texts.map((text) => mapLines(text, alignLine));
}

export function expandTabs(text: string, size: number, measurer: WidthMeasurer): string {
  return mapLines(text, (line) => line.expandTabs(measurer, size).render());
}

function isBlank(line: StyledText): boolean {
  return line.plain.trim() === "";
}

export function indent(text: string, prefix: string, allLines: boolean): string {
  const styled = parseStyled(prefix);
  const [closed, trimmed] = [styled.render(), allLines ? styled.render(0, styled.plain.trimEnd().length) : ""];
  return mapLines(text, (line) => (isBlank(line) ? trimmed : closed) + line.render());
}

/** Returns a line's indentation. A final space that carries a combining mark is text, and is excluded. */
function indentationOf({ plain }: StyledText): string {
  const size = plain.search(/[^\t\p{Zs}]|$/u);
  const [last = ""] = splitGraphemes(plain.slice(Math.max(size - 1, 0), size + 2));
  const carriesMark = size > 0 && last.length > 1;
  return plain.slice(0, carriesMark ? size - 1 : size);
}

function commonPrefixLength(a: string, b: string): number {
  let size = 0;
  while (size < a.length && a[size] === b[size]) size++;
  return size;
}

/** Removes the common indentation. A tab never matches spaces, so neither is converted to the other. */
export function dedent(text: string): string {
  let shared: string | undefined;
  for (const { text: line } of splitLines(text)) {
    if (isBlank(line)) continue;
    const indentation = indentationOf(line);
    shared = shared === undefined ? indentation : shared.slice(0, commonPrefixLength(shared, indentation));
    if (shared === "") break;
  }
  return mapLines(text, (line) => {
    const size = commonPrefixLength(shared ?? "", line.plain);
    return line.controlsIn(0, size) + line.render(size);
  });
}
