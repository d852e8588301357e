/** Time, as everything above this room sees it, so that a test can supply its own. */
export interface Clock {
  /** In milliseconds. */
  now(): number;
  /** With 0, on the event loop's next turn. */
  after(milliseconds: number, then: () => void): void;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  after: (milliseconds, then) => void (milliseconds > 0 ? setTimeout(then, milliseconds) : setImmediate(then)),
};

/** How long a piece of work may keep the thread before it lets others have it. */
export const TIME_SLICE_MS = 10;
