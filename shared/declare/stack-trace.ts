/**
 * A slip in a declaration stops the plugin at its start, and Bun then shows the source at the top of the error's stack.
 * This takes off the kit's frames, down to `entry`, which must call it itself: after a tail call its frame is gone.
 */
export function atCallerOf(entry: (...args: never[]) => unknown, error: unknown): unknown {
  if (error instanceof Error) Error.captureStackTrace(error, entry);
  return error;
}
