/** Unwinds work whose result nobody wants any more. */
export class Cancelled extends Error {}

export function interruption(): Cancelled {
  return new Cancelled("Operation interrupted");
}

const STEPS_BETWEEN_LOOKS = 1 << 16;

let steps = 0;
let isInterrupted = (): boolean => false;

export function watchForInterrupt(look: () => boolean): void {
  isInterrupted = look;
}

/**
 * Throws after Ctrl-C. Call it from a synchronous loop that may run for long, where no `AbortSignal` can fire.
 * `work` is roughly how many characters were handled since the last call.
 */
export function checkpoint(work = 16): void {
  steps += work;
  if (steps < STEPS_BETWEEN_LOOKS) return;
  steps = 0;
  if (isInterrupted()) throw interruption();
}
