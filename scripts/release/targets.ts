export const TARGETS: readonly string[] = [
  "linux-x64",
  "linux-arm64",
  "linux-x64-musl",
  "linux-arm64-musl",
  "darwin-arm64",
  "darwin-x64",
  "windows-x64",
  "windows-arm64",
];

export function hostTarget(): string {
  const { platform, arch } = process;
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const musl = platform === "linux" && !header.glibcVersionRuntime ? "-musl" : "";
  return `${platform === "win32" ? "windows" : platform}-${arch}${musl}`;
}

/** Parses a list of targets separated by spaces or commas, such as `TARGETS`. An empty list selects all of them. */
export function chooseTargets(setting: string | undefined, known: readonly string[] = TARGETS): readonly string[] {
  const requested = setting?.split(/[\s,]+/).filter(Boolean) ?? [];
  const unknown = requested.find((target) => !known.includes(target));
  if (unknown) throw new Error(`unknown target ${unknown}; expected one of ${known.join(", ")}`);
  return requested.length > 0 ? [...new Set(requested)] : known;
}
