export const TARGETS: readonly string[] = [
  "linux-x64",
  "linux-arm64",
  "linux-x64-musl",
  "linux-arm64-musl",
  "darwin-arm64",
  "darwin-x64",
  "windows-x64",
];

export function hostTarget(): string {
  const { platform, arch } = process;
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const musl = platform === "linux" && !header.glibcVersionRuntime ? "-musl" : "";
  return `${platform === "win32" ? "windows" : platform}-${arch}${musl}`;
}

/** Those that a setting such as `TARGETS` lists, or all if it lists none. */
export function chooseTargets(setting: string | undefined, known: readonly string[] = TARGETS): readonly string[] {
  const wanted = setting?.split(/[\s,]+/).filter(Boolean) ?? [];
  const unknown = wanted.find((target) => !known.includes(target));
  if (unknown) throw new Error(`There is no target ${unknown}; choose from ${known.join(", ")}`);
  return wanted.length > 0 ? [...new Set(wanted)] : known;
}
