import { type Id, MAX_RANDOM } from "./ulid.ts";

export interface Sources {
  /** Unix milliseconds. */
  readonly now: () => number;
  /** 80 bits. */
  readonly random: () => bigint;
}

/** The parts that the user gave. */
export interface Wishes {
  readonly time?: number | undefined;
  readonly random?: bigint | undefined;
}

/** How many milliseconds, besides the clock's latest, a monotonic sequence is remembered for. */
export const REMEMBERED = 4096;

export class Generator {
  private readonly sources: Sources;
  /** The last monotonic id of each millisecond, least recently used first. */
  private readonly latest = new Map<number, bigint>();
  /** The furthest that the clock has been. A user's timestamp never moves it. */
  private clock = Number.NEGATIVE_INFINITY;
  private lastTime = Number.NaN;

  constructor(sources: Sources) {
    this.sources = sources;
  }

  next({ time, random }: Wishes): Id {
    return { time: time ?? this.sources.now(), random: random ?? this.sources.random() };
  }

  /** A given random part is the least that the id may have. Undefined if the millisecond has no ids left. */
  nextMonotonic(wishes: Wishes): Id | undefined {
    if (wishes.time === undefined) this.clock = Math.max(this.clock, this.sources.now());
    const time = wishes.time ?? this.clock;
    const last = this.latest.get(time);
    if (last === MAX_RANDOM) return undefined;
    let random = last === undefined ? (wishes.random ?? this.sources.random()) : last + 1n;
    if (wishes.random !== undefined && wishes.random > random) random = wishes.random;
    this.remember(time, random);
    return { time, random };
  }

  private remember(time: number, random: bigint): void {
    if (time !== this.lastTime) this.latest.delete(time);
    this.lastTime = time;
    this.latest.set(time, random);
    if (this.latest.size <= REMEMBERED + 1) return;
    const [oldest, next] = this.latest.keys();
    this.latest.delete((oldest === this.clock ? next : oldest) as number);
  }
}

/** The system's secure generator, asked for many ids' worth at a time. */
export function secureRandom(): () => bigint {
  const pool = new BigUint64Array(512);
  let at = pool.length;
  return () => {
    if (at === pool.length) {
      crypto.getRandomValues(pool);
      at = 0;
    }
    at += 2;
    return (((pool[at - 2] as bigint) & 0xffffn) << 64n) | (pool[at - 1] as bigint);
  };
}
