export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] as number) + (sorted[sorted.length >> 1] as number)) / 2;
}

export function milliseconds(nanoseconds: number): string {
  return (nanoseconds / 1e6).toFixed(nanoseconds < 2e7 ? 1 : 0);
}

export function printHeader(...columns: readonly string[]): void {
  console.log();
  printRow(...columns);
  printRow(...columns.map(() => "---"));
}

export function printRow(...cells: readonly string[]): void {
  console.log(`| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`);
}

/** `ROWS=wrap make bench` runs the rows whose titles match that pattern. */
export function isWanted(title: string): boolean {
  return new RegExp(process.env.ROWS ?? "").test(title);
}

/** Nushell code: the most memory that a running plugin has held, in MiB. Null where there is no /proc. */
export const PEAK = `def peak [name: string] {
  try {
    let pid = (plugin list | where name == $name | get 0.pid)
    (open --raw $"/proc/($pid)/status" | parse --regex 'VmHWM:\\s+(?<size>\\d+)' | get 0.size | into int) / 1024
  }
}`;
