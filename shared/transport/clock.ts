/** The source of time and timers for the rest of the core, so that a test can substitute a simulated one. */
export interface Clock {
  /** In milliseconds. */
  now(): number;
  /** Sets a timer. With a delay of 0, the callback runs in the next event-loop iteration. */
  after(milliseconds: number, callback: () => void): void;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  after: (milliseconds, callback) =>
    void (milliseconds > 0 ? setTimeout(callback, milliseconds) : setImmediate(callback)),
};

/** How long one call may run before it yields to the event loop. */
export const TIME_SLICE_MS = 10;
