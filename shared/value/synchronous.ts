/**
 * Checks the result of an author's callback that cannot be awaited. TypeScript accepts an async function wherever the
 * result is `void` or `unknown`, and its work and its errors would then be lost.
 */
export function requireSynchronous<T>(callback: string, result: T): T {
  if (!(result instanceof Promise)) return result;
  // The call fails with the error below, so a later rejection must not also be printed as unhandled.
  result.catch(() => undefined);
  throw new TypeError(`\`${callback}\` returned a promise, but it must be synchronous`);
}
