/** The maximum size in bytes of one message, one collected input or one result. */
export const SIZE_LIMIT: number = 256 * 1024 * 1024;

/** The maximum depth of a value. Nushell sends any depth, but drops a plugin that returns about 510 levels. */
export const NESTING_LIMIT = 400;

export class LimitError extends Error {}

export function sizeLimitError(what: string): LimitError {
  return new LimitError(`${what} is over the size limit of 256 MiB`);
}

export function nestingLimitError(limit: number = NESTING_LIMIT): LimitError {
  return new LimitError(`A value is nested deeper than the limit of ${limit} levels`);
}
