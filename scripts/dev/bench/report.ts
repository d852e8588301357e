/** Helpers for the development scripts that print their results as Markdown tables. */

/** Returns the value that `share` of the values are below, interpolating between two neighbours. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(position)] as number, sorted[Math.ceil(position)] as number];
  return below + (above - below) * (position % 1);
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** Formats the median, followed by the range of the middle half of the values. */
export function formatSpread(values: readonly number[], format: (value: number) => string): string {
  return `${format(median(values))} (${format(quantile(values, 0.25))} to ${format(quantile(values, 0.75))})`;
}

/** Formats a duration as milliseconds, with a decimal place if it is under 20 ms. */
export function milliseconds(nanoseconds: number): string {
  return (nanoseconds / 1e6).toFixed(nanoseconds < 2e7 ? 1 : 0);
}

let pendingHeader: readonly string[] | undefined;

/** Starts a table. The header waits for the first row, since `ROWS` may select none. */
export function printHeader(...columns: readonly string[]): void {
  pendingHeader = columns;
}

export function printRow(...cells: readonly string[]): void {
  const format = (row: readonly string[]): string =>
    `| ${row.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  if (pendingHeader) console.log(`\n${format(pendingHeader)}\n${format(pendingHeader.map(() => "---"))}`);
  pendingHeader = undefined;
  console.log(format(cells));
}

/** Returns whether a title matches the regular expression in `ROWS`, as in `make bench ROWS=wrap`. */
export function isWanted(title: string): boolean {
  return new RegExp(process.env.ROWS ?? "").test(title);
}

/**
 * Defines the Nushell command `peak`, which returns a running plugin's peak memory use in MiB, or null without /proc.
 */
export const PEAK = `def peak [name: string] {
  try {
    let pid = (plugin list | where name == $name | get 0.pid)
    (open --raw $"/proc/($pid)/status" | parse --regex 'VmHWM:\\s+(?<size>\\d+)' | get 0.size | into int) / 1024
  }
}`;
