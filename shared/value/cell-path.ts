export interface PathMember {
  /** A column's name or a row's number. */
  readonly key: string | number;
  readonly optional: boolean;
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

  /** As in `$."a".0`. */
  toString(): string {
    return formatCellPath(this);
  }
}

const MEMBER_PATTERN = /\.(?:"([^"\\]*(?:\\.[^"\\]*)*)"|([^."!?]+))(!?)(\??)/sy;

/** Reads `$.a.0?."b c"!`, the wire form from Nushell 0.114 on. */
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

/** Reads `a.b?`, which Nushell left as text. What is no path is one column's name. */
export function pathFromText(text: string): CellPath {
  return parseCellPath(`$.${text}`) ?? new CellPath([{ key: text, optional: false, ignoreCase: false }]);
}

/** Anything else would reach the engine as another path, or as none. */
export function validateMembers({ members }: CellPath): void {
  for (const { key } of members) {
    if (typeof key === "string" || (Number.isSafeInteger(key) && key >= 0)) continue;
    throw new TypeError(`${String(key)} is neither a column's name nor a row's number`);
  }
}

export function formatCellPath({ members }: CellPath): string {
  const parts = members.map(({ key, optional, ignoreCase }) => {
    const name = typeof key === "number" ? key : `"${key.replace(/["\\]/g, "\\$&")}"${ignoreCase ? "!" : ""}`;
    return `${name}${optional ? "?" : ""}`;
  });
  return `$.${parts.join(".")}`;
}
