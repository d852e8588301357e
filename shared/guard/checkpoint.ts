/** Unwinds work whose result nobody wants any more. */
export class Cancelled extends Error {}

export function interruptedError(): Cancelled {
  return new Cancelled("Operation interrupted");
}

/** Shared, since most calls end with nobody listening and a stack trace is not free. */
export const CALL_ENDED: Cancelled = new Cancelled("The call is over");

const WORK_BETWEEN_CHECKS = 1 << 16;

let workSinceCheck = 0;
let isCancelled = (): boolean => false;

/** `shouldStop` lets the engine's messages in, and tells whether the work in hand should stop. */
export function setCheckpointHandler(shouldStop: () => boolean): void {
  isCancelled = shouldStop;
}

/**
 * Throws after Ctrl-C, or when the pipeline wants no more. Call it from a synchronous loop that may run for long.
 * `work` is roughly how many characters were handled since the last call.
 *
 * @example
 * while (!found) {
 *   checkpoint();
 *   found = tryNext();
 * }
 */
export function checkpoint(work = 16): void {
  workSinceCheck += work;
  if (workSinceCheck < WORK_BETWEEN_CHECKS) return;
  workSinceCheck = 0;
  if (isCancelled()) throw interruptedError();
}
