/**
 * Guards against runaway work. `checkpoint` lets a synchronous loop be cancelled, and `limits.ts` bounds the size and
 * depth of values.
 */
/** Thrown to unwind a handler whose result is no longer needed. */
export class Cancelled extends Error {}

export function interruptedError(): Cancelled {
  return new Cancelled("Operation interrupted");
}

/**
 * The abort reason of a finished call. One instance is shared, because a stack trace for every call would be costly.
 */
export const CALL_ENDED: Cancelled = new Cancelled("The call has ended");

const WORK_BETWEEN_CHECKS = 1 << 16;

let workSinceCheck = 0;
let isCancelled = (): boolean => false;

/** Installs the function that processes pending engine messages and returns whether the current call is cancelled. */
export function setCheckpointHandler(shouldStop: () => boolean): void {
  isCancelled = shouldStop;
}

/**
 * Throws if the user has pressed Ctrl-C or the pipeline needs no more output. Call it in any synchronous loop that may
 * run for a long time. `work` is roughly the number of characters processed since the previous call.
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
