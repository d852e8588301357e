interface Library {
  unicodeName(codePoint: number): string | undefined;
  unicodeType(codePoint: number): string;
}

let library: Library | undefined;

/** Unicode 18 derives these names from the code point, and the library does not know the two ranges. */
const DERIVED_NAME_RANGES: readonly (readonly [first: number, last: number, prefix: string])[] = [
  [0x18e00, 0x19191, "JURCHEN CHARACTER"],
  [0x3d000, 0x3fc3f, "SMALL SEAL CHARACTER"],
];

export function codePointHex(codePoint: number): string {
  return codePoint.toString(16).toUpperCase().padStart(4, "0");
}

/** A code point that has no name gets a label, such as `<private-use-E000>`. */
export function codePointName(codePoint: number): string {
  // Loaded on first use, because the names take most of a megabyte.
  library ??= require("unicode-name") as Library;
  const prefix = DERIVED_NAME_RANGES.find(([first, last]) => codePoint >= first && codePoint <= last)?.[2];
  if (prefix) return `${prefix}-${codePointHex(codePoint)}`;
  // The library also returns names for unassigned code points inside its ranges, so the type is checked first.
  const type = library.unicodeType(codePoint);
  return (
    (type !== "Reserved" && library.unicodeName(codePoint)) || `<${type.toLowerCase()}-${codePointHex(codePoint)}>`
  );
}
