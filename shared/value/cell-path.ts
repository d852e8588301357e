import { defineInspect } from "./interop.ts";

/** One step of a cell path. */
export interface PathMember {
  /** A column name or a row number. */
  readonly key: string | number;
  /** Written `?`. A missing cell is null instead of an error. */
  readonly optional: boolean;
  /** Written `!`. The column name is matched case-insensitively. */
  readonly ignoreCase: boolean;
}

/**
 * Nushell's `cell-path`.
 *
 * @example
 * const keys = path.members.map(({ key }) => key); // ["a", 0] for a.0
 */
export class CellPath {
  readonly members: readonly PathMember[];

  constructor(members: readonly PathMember[]) {
    this.members = members;
  }

  /** Returns the path in Nushell syntax, such as `$."a".0`. */
  toString(): string {
    return formatCellPath(this);
  }

  /**
   * Returns the path as Nushell's `to json` writes it, with quotes only where they are needed: `$.a.0`. It is typed as
   * optional so that `{ members }` is still assignable to `CellPath`.
   */
  toJSON?(): string {
    return formatCellPath(this, needsQuotes);
  }
}

defineInspect(CellPath, "CellPath", (path) => formatCellPath(path, needsQuotes));

/** Whether a column name contains syntax, or would be read as another value. Nushell calls this `needs_quoting`. */
function needsQuotes(name: string): boolean {
  const hasSyntax = /[[\]:`{}#'";()|$,.!?=\p{Nd}\p{White_Space}]/u.test(name);
  return hasSyntax || /^[+-]?(?:inf|infinity|nan)$/i.test(name) || ["", "true", "false", "null", "&&"].includes(name);
}

const MEMBER_PATTERN = /\.(?:"([^"\\]*(?:\\.[^"\\]*)*)"|([^."!?]+))(!?)(\??)/sy;

/** Parses text such as `$.a.0?."b c"!`, which is the wire format from Nushell 0.114 on. */
export function parseCellPath(text: string): CellPath | undefined {
  if (text === "$.") return new CellPath([]);
  if (!text.startsWith("$.")) return undefined;
  const members: PathMember[] = [];
  for (MEMBER_PATTERN.lastIndex = 1; MEMBER_PATTERN.lastIndex < text.length; ) {
    const match = MEMBER_PATTERN.exec(text);
    if (!match) return undefined;
    const [, quoted, bare = "", caseMark, optionalMark] = match;
    const key = quoted?.replace(/\\(["\\])/g, "$1") ?? (/^\d+$/.test(bare) ? Number(bare) : bare);
    members.push({ key, optional: optionalMark === "?", ignoreCase: caseMark === "!" });
  }
  return new CellPath(members);
}

/**
 * Parses an argument such as `a.b?` that Nushell passed as a string. Text that is not a valid path names one column.
 */
export function parseCellPathArgument(text: string): CellPath {
  return parseCellPath(`$.${text}`) ?? new CellPath([{ key: text, optional: false, ignoreCase: false }]);
}

/** Throws unless every key is a string or a row number. The engine would misread or reject any other key. */
export function validateMembers({ members }: CellPath): void {
  for (const { key } of members) {
    if (typeof key === "string" || (Number.isSafeInteger(key) && key >= 0)) continue;
    throw new TypeError(`a cell path member must be a column name or a row number, found ${String(key)}`);
  }
}

/** By default every column name is quoted, which is always safe. */
export function formatCellPath({ members }: CellPath, shouldQuote = (_name: string): boolean => true): string {
  const parts = members.map(({ key, optional, ignoreCase }) => {
    const optionalMark = optional ? "?" : "";
    if (typeof key === "number") return `${key}${optionalMark}`;
    const name = shouldQuote(key) ? `"${key.replace(/["\\]/g, "\\$&")}"` : key;
    return `${name}${ignoreCase ? "!" : ""}${optionalMark}`;
  });
  return `$.${parts.join(".")}`;
}
