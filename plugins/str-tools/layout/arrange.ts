/** Layout that only adds or removes white space and prefixes: pad, align, expand tabs, indent and dedent. */
import { clustersOf, type Ruler, TAB_SIZE } from "#text";
import { matchesIn } from "../boundaries.ts";
import { Output, repeat } from "../output.ts";
import { linesOf, mapLines } from "./lines.ts";
import { Styled } from "./styled.ts";

export type Alignment = "left" | "right" | "center";

/** Returns how many of the missing columns go before the text. When centring, an odd column goes after it. */
export function cellsBefore(missing: number, alignment: Alignment): number {
  return alignment === "left" ? 0 : alignment === "right" ? missing : missing >> 1;
}

export function pad(text: string, width: number, alignment: Alignment, filler: string, ruler: Ruler): string {
  const styled = Styled.parse(filler);
  const unit = styled.piece();
  const size = ruler.widest(styled.plain);
  const fill = (cells: number): string => repeat(unit, Math.floor(cells / size));
  const spaces = (cells: number): string => " ".repeat(cells % size);
  return mapLines(text, (line) => {
    const missing = width - ruler.widest(line.plain);
    if (missing <= 0) return line.piece();
    const left = cellsBefore(missing, alignment);
    const body = (left > 0 ? line.withoutTabs(ruler) : line).piece();
    return spaces(left) + fill(left) + body + fill(missing - left) + spaces(missing - left);
  });
}

/** Aligns the first delimiter of every line, across all the texts. */
export function align(texts: readonly string[], delimiter: string, ruler: Ruler): string[] {
  const find = (line: Styled): number | undefined => matchesIn(line.plain, delimiter).next().value;
  let target = 0;
  for (const text of texts) {
    for (const { text: line } of linesOf(text)) {
      target = Math.max(target, ruler.widest(line.plain.slice(0, find(line) ?? 0)));
    }
  }
  // Enforces the size limit on the padding of all the texts together, since they form one result.
  const totalPadding = new Output();
  const alignLine = (line: Styled): string => {
    const at = find(line);
    const missing = at === undefined ? 0 : target - ruler.widest(line.plain.slice(0, at));
    if (at === undefined || missing === 0) return line.piece();
    // Tabs are expanded because the text moves, except for a tab in the delimiter itself.
    const moved = line.withoutTabs(ruler, TAB_SIZE, (tab) => tab >= at && tab < at + delimiter.length);
    const cut = new Styled(line.plain.slice(0, at)).withoutTabs(ruler).plain.length;
    const padding = repeat(" ", missing);
    totalPadding.add(padding);
    return moved.piece(0, cut) + padding + moved.piece(cut);
  };
  return texts.map((text) => mapLines(text, alignLine));
}

export function expandTabs(text: string, size: number, ruler: Ruler): string {
  return mapLines(text, (line) => line.withoutTabs(ruler, size).piece());
}

function isBlank(line: Styled): boolean {
  return line.plain.trim() === "";
}

export function indent(text: string, prefix: string, all: boolean): string {
  const styled = Styled.parse(prefix);
  const [closed, trimmed] = [styled.piece(), all ? styled.piece(0, styled.plain.trimEnd().length) : ""];
  return mapLines(text, (line) => (isBlank(line) ? trimmed : closed) + line.piece());
}

/** Returns a line's indentation. A final space that carries a combining mark is text, and is excluded. */
function indentationOf({ plain }: Styled): string {
  const size = plain.search(/[^\t\p{Zs}]|$/u);
  const [last = ""] = clustersOf(plain.slice(Math.max(size - 1, 0), size + 2));
  const carriesMark = size > 0 && last.length > 1;
  return plain.slice(0, carriesMark ? size - 1 : size);
}

function sharedLength(a: string, b: string): number {
  let size = 0;
  while (size < a.length && a[size] === b[size]) size++;
  return size;
}

/** Removes the common indentation. A tab never matches spaces, so neither is converted to the other. */
export function dedent(text: string): string {
  let shared: string | undefined;
  for (const { text: line } of linesOf(text)) {
    if (isBlank(line)) continue;
    const own = indentationOf(line);
    shared = shared === undefined ? own : shared.slice(0, sharedLength(shared, own));
  }
  return mapLines(text, (line) => {
    const size = sharedLength(shared ?? "", line.plain);
    return line.controls(0, size) + line.piece(size);
  });
}
