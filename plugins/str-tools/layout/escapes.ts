/** Stores the escape sequences of a text. A coloured log repeats a few of them millions of times, so they are shared. */
import { binarySearch } from "./grid.ts";
import { styleAfter, type TextStyle } from "./style.ts";

/** An escape sequence or an overstrike. */
export interface EscapeSequence {
  readonly sequence: string;
  /** The length of plain text that the sequence replaces: that of the letter for an overstrike, and otherwise zero. */
  readonly coveredLength: number;
  /** False for a sequence such as "erase to end of line", which must be neither repeated nor dropped. */
  readonly isStyle: boolean;
  readonly styleAfter: TextStyle;
}

const BLOCK_BITS = 12;
const BLOCK_SIZE = 1 << BLOCK_BITS;

/** Part of a long list. As objects, sequences that all differ would take over ten times the memory of their text. */
class PackedBlock {
  readonly offsets: Int32Array;
  /** For each sequence, its index among the distinct ones. */
  readonly ids: Uint16Array = new Uint16Array(BLOCK_SIZE);
  private readonly compressed: Uint8Array;

  constructor(offsets: readonly number[], items: readonly EscapeSequence[]) {
    this.offsets = new Int32Array(offsets);
    const known = new Map<EscapeSequence, number>();
    for (let index = 0; index < BLOCK_SIZE; index++)
      this.ids[index] = known.getOrInsert(items[index] as EscapeSequence, known.size);
    this.compressed = Bun.zstdCompressSync(JSON.stringify([...known.keys()]), { level: 1 });
  }

  unpackDistinct(): EscapeSequence[] {
    return JSON.parse(Bun.zstdDecompressSync(this.compressed).toString());
  }
}

/** The sequences of a text, each at an offset of the plain text. */
export class EscapeList {
  private blocks: PackedBlock[] | undefined;
  private packedLength = 0;
  /** The sequences after the last block. */
  private offsets: number[] = [];
  private items: EscapeSequence[] = [];
  /** The block that was read last. Lists are mostly read in order. */
  private unpacked: { readonly block: PackedBlock; readonly distinct: EscapeSequence[] } | undefined;

  add(at: number, item: EscapeSequence): void {
    this.offsets.push(at);
    if (this.items.push(item) === BLOCK_SIZE) this.pack();
  }

  /** Returns the index of the first sequence at or after an offset. */
  indexFrom(offset: number): number {
    if (offset === 0) return 0;
    const { offsets, packedLength } = this;
    const at = binarySearch(offsets.length, (index) => (offsets[index] as number) >= offset);
    if (at > 0 || packedLength === 0) return packedLength + at;
    return binarySearch(packedLength, (index) => this.offsetOf(index) >= offset);
  }

  /** Returns the offset of a sequence. An index past the last one gives an offset past any text. */
  offsetOf(index: number): number {
    const at = index - this.packedLength;
    if (at < 0) return this.blockOf(index).offsets[index % BLOCK_SIZE] as number;
    return at < this.offsets.length ? (this.offsets[at] as number) : 2 ** 30;
  }

  get(index: number): EscapeSequence {
    const at = index - this.packedLength;
    return at < 0 ? this.getPacked(index) : (this.items[at] as EscapeSequence);
  }

  get length(): number {
    return this.packedLength + this.offsets.length;
  }

  private pack(): void {
    this.blocks ??= [];
    this.blocks.push(new PackedBlock(this.offsets, this.items));
    this.packedLength += BLOCK_SIZE;
    this.offsets = [];
    this.items = [];
  }

  private blockOf(index: number): PackedBlock {
    return this.blocks?.[index >> BLOCK_BITS] as PackedBlock;
  }

  private getPacked(index: number): EscapeSequence {
    const block = this.blockOf(index);
    if (this.unpacked?.block !== block) this.unpacked = { block, distinct: block.unpackDistinct() };
    return this.unpacked.distinct[block.ids[index % BLOCK_SIZE] as number] as EscapeSequence;
  }
}

export const NO_ESCAPES: EscapeList = new EscapeList();

const MAX_CACHE_ENTRIES = 1 << 12;
const MAX_CACHED_LENGTH = 128;

const cache = new Map<string, EscapeSequence>();

/** Describes a sequence that follows a style. For an overstrike, `style` is the style after any sequences inside it. */
export function describeEscape(sequence: string, style: TextStyle, coveredLength = 0): EscapeSequence {
  const key = `${style}\0${sequence}`;
  const cached = cache.get(key);
  if (cached) return cached;
  // The key is a new string. `sequence` is a substring, which in the cache would keep its whole source in memory.
  const copy = key.slice(style.length + 1);
  const after = coveredLength > 0 ? undefined : styleAfter(style, copy);
  const item = { sequence: copy, coveredLength, isStyle: after !== undefined, styleAfter: after ?? style };
  if (cache.size === MAX_CACHE_ENTRIES) cache.clear();
  if (key.length <= MAX_CACHED_LENGTH) cache.set(key, item);
  return item;
}
