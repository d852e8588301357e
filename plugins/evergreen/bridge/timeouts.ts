/** Bounded waits. */

/**
 * How long to wait for a plugin to exit. Nushell lets a plugin take as long as it needs to save its state, so one that
 * takes longer is left running. The wait before an exec must fit into the ten seconds that Nushell waits for a
 * connection to its socket.
 */
export const EXIT_TIMEOUT_MS = 5000;

/** Waits for the promise, the time or the signal, whichever is first. Returns whether that was the promise. */
export function settlesWithin(promise: Promise<unknown>, milliseconds: number, signal?: AbortSignal): Promise<boolean> {
  const { promise: result, resolve } = Promise.withResolvers<boolean>();
  const [succeed, giveUp] = [() => resolve(true), () => resolve(false)];
  const timer = setTimeout(giveUp, signal?.aborted ? 0 : milliseconds);
  signal?.addEventListener("abort", giveUp);
  promise.then(succeed, succeed);
  return result.finally(() => clearTimeout(timer));
}
