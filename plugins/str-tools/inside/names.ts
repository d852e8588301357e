interface Library {
  unicodeName(codePoint: number): string | undefined;
  unicodeType(codePoint: number): string;
}

let library: Library | undefined;

/** Unicode 18 derives these names from the code point, and the library does not know the two ranges. */
const DERIVED: readonly (readonly [first: number, last: number, prefix: string])[] = [
  [0x18e00, 0x19191, "JURCHEN CHARACTER"],
  [0x3d000, 0x3fc3f, "SMALL SEAL CHARACTER"],
];

export function hexOf(point: number): string {
  return point.toString(16).toUpperCase().padStart(4, "0");
}

/** A code point that has no name gets a label, such as `<private-use-E000>`. */
export function nameOf(point: number): string {
  // Loaded on first use, because the names take most of a megabyte.
  library ??= require("unicode-name") as Library;
  const prefix = DERIVED.find(([first, last]) => point >= first && point <= last)?.[2];
  if (prefix) return `${prefix}-${hexOf(point)}`;
  // The library also returns names for unassigned code points inside its ranges, so the type is checked first.
  const type = library.unicodeType(point);
  return (type !== "Reserved" && library.unicodeName(point)) || `<${type.toLowerCase()}-${hexOf(point)}>`;
}
