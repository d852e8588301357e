/**
 * Removes this library's frames from an error's stack, up to and including `entry`. A mistake in a declaration stops
 * the plugin at startup, and Bun prints the source of the top frame, which should be the author's code.
 *
 * `entry` must catch the error and call this function itself. After a tail call, its frame would be gone.
 */
export function trimStackTo(entry: (...args: never[]) => unknown, error: unknown): unknown {
  if (error instanceof Error) Error.captureStackTrace(error, entry);
  return error;
}
