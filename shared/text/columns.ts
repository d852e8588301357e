/** Terminal cells, as `string-width` counts them. It is slow, so its answers are remembered. */
import { checkpoint } from "../guard/checkpoint.ts";
import { clustersOf, runEnd } from "./graphemes.ts";

export const TAB_SIZE = 8;

/** The cells that a tab takes at this column of its line. */
export function tabWidth(column: number, size: number = TAB_SIZE): number {
  return size - (column % size);
}

const CACHE_SIZE = 1 << 14;
const LONGEST_CACHED = 32;

let stringWidth: typeof import("string-width").default | undefined;

export class Ruler {
  private readonly ambiguousIsNarrow: boolean;
  /** One more than the width of each UTF-16 unit, or zero if not yet asked. */
  private readonly units = new Uint8Array(0x10000).fill(2, 0x20, 0x7f).fill(1, 0, 0x20);
  private readonly runs = new Map<string, number>();

  constructor(ambiguousWide: boolean) {
    this.ambiguousIsNarrow = !ambiguousWide;
  }

  unit(code: number): number {
    const known = this.units[code] as number;
    if (known > 0) return known - 1;
    const width = this.ask(String.fromCharCode(code));
    this.units[code] = width + 1;
    return width;
  }

  /** The cells of whole clusters, with no escapes, tabs or line endings among them. */
  run(text: string): number {
    if (text.length === 1) return this.unit(text.charCodeAt(0));
    let width = this.runs.get(text);
    if (width !== undefined) return width;
    width = 0;
    for (const cluster of clustersOf(text)) {
      checkpoint(cluster.length);
      width += cluster.length === text.length ? this.ask(cluster) : this.run(cluster);
    }
    if (text.length > LONGEST_CACHED) return width;
    if (this.runs.size === CACHE_SIZE) this.runs.clear();
    // A slice would keep the whole of its source alive.
    this.runs.set(Buffer.from(text).toString(), width);
    return width;
  }

  /** The cells of the widest line of a text with no escapes or overstrikes. */
  widest(text: string): number {
    return new WidestLine(this).add(text).width;
  }

  private ask(cluster: string): number {
    // Loaded late: its patterns cost a call that counts no cells several milliseconds.
    stringWidth ??= (require("string-width") as typeof import("string-width")).default;
    checkpoint(256);
    return stringWidth(cluster, { ambiguousIsNarrow: this.ambiguousIsNarrow });
  }
}

const rulers: Ruler[] = [];

export function rulerFor(ambiguousWide: boolean): Ruler {
  const index = ambiguousWide ? 1 : 0;
  rulers[index] ??= new Ruler(ambiguousWide);
  return rulers[index];
}

export class WidestLine {
  private readonly ruler: Ruler;
  private column = 0;
  private widest = 0;

  constructor(ruler: Ruler) {
    this.ruler = ruler;
  }

  get width(): number {
    return Math.max(this.widest, this.column);
  }

  /** Takes whole clusters without escapes. */
  add(text: string): this {
    for (let at = 0; at < text.length; ) {
      const end = runEnd(text, at);
      if (end === at + 1) this.addUnit(text.charCodeAt(at));
      else this.addRun(text.slice(at, end));
      if (end >> 12 !== at >> 12) checkpoint(1 << 12);
      at = end;
    }
    return this;
  }

  private addUnit(code: number): void {
    if (code === 0x09) this.column += tabWidth(this.column);
    else if (code === 0x0a || code === 0x0d) {
      this.widest = this.width;
      this.column = 0;
    } else this.column += this.ruler.unit(code);
  }

  private addRun(run: string): void {
    if (!/[\t\n\r]/.test(run)) {
      this.column += this.ruler.run(run);
      return;
    }
    for (const part of run.split(/([\t\n\r])/)) {
      if (part.length === 1) this.addUnit(part.charCodeAt(0));
      else this.column += this.ruler.run(part);
    }
  }
}
