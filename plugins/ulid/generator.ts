import { MAX_RANDOM, type Ulid } from "./ulid.ts";

/** The clock and the random number generator, which tests replace. */
export interface Sources {
  /** Returns the current time in Unix milliseconds. */
  readonly now: () => number;
  /** Returns 80 random bits. */
  readonly random: () => bigint;
}

/** The parts of a ULID that the user specified. The generator fills in the rest. */
export interface UlidParts {
  readonly time?: number | undefined;
  readonly random?: bigint | undefined;
}

/** How many timestamps keep their monotonic sequence, in addition to the current time's. This bounds memory use. */
export const MAX_SEQUENCES = 4096;

export class UlidGenerator {
  private readonly sources: Sources;
  /** An LRU cache, least recently used first: the random part of the last monotonic ULID of each timestamp. */
  private readonly lastRandomByTime = new Map<number, bigint>();
  /**
   * The highest clock reading so far, which keeps ULIDs increasing if the clock is set back. User timestamps do not
   * affect it.
   */
  private maxClockTime = Number.NEGATIVE_INFINITY;
  private lastTime = Number.NaN;

  constructor(sources: Sources) {
    this.sources = sources;
  }

  next({ time, random }: UlidParts): Ulid {
    return { time: time ?? this.sources.now(), random: random ?? this.sources.random() };
  }

  /**
   * Returns a ULID that is higher than the previous one with the same timestamp, or undefined if there is no higher
   * one. A specified random part is a lower bound.
   */
  nextMonotonic(parts: UlidParts): Ulid | undefined {
    if (parts.time === undefined) this.maxClockTime = Math.max(this.maxClockTime, this.sources.now());
    const time = parts.time ?? this.maxClockTime;
    const last = this.lastRandomByTime.get(time);
    if (last === MAX_RANDOM) return undefined;
    let random = last === undefined ? (parts.random ?? this.sources.random()) : last + 1n;
    if (parts.random !== undefined && parts.random > random) random = parts.random;
    this.remember(time, random);
    return { time, random };
  }

  private remember(time: number, random: bigint): void {
    // A Map keeps insertion order, so deleting the entry first moves it to the end.
    if (time !== this.lastTime) this.lastRandomByTime.delete(time);
    this.lastTime = time;
    this.lastRandomByTime.set(time, random);
    if (this.lastRandomByTime.size <= MAX_SEQUENCES + 1) return;
    const [oldest, next] = this.lastRandomByTime.keys();
    this.lastRandomByTime.delete((oldest === this.maxClockTime ? next : oldest) as number);
  }
}

/** Creates a source of 80 secure random bits. It refills a pool, to avoid a call to the system for each ULID. */
export function createSecureRandom(): () => bigint {
  const pool = new BigUint64Array(512);
  let index = pool.length;
  return () => {
    if (index === pool.length) {
      crypto.getRandomValues(pool);
      index = 0;
    }
    index += 2;
    return (((pool[index - 2] as bigint) & 0xffffn) << 64n) | (pool[index - 1] as bigint);
  };
}
