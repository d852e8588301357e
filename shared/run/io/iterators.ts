/** The iterators that a handler gives as a stream. */
import { customTypeOf } from "../../value/custom.ts";

export type ItemIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** Undefined for what is a value and no stream. */
export function toItemIterator(given: unknown): ItemIterator | undefined {
  if (typeof given !== "object" || given === null || customTypeOf(given)) return undefined;
  if (Symbol.asyncIterator in given) return stoppable(given as AsyncIterable<unknown>);
  return Symbol.iterator in given && "next" in given ? (given as Iterator<unknown>) : undefined;
}

/** The iterators of web streams and of Node's put off a `return` until their next item, which may never come. */
function stoppable(given: AsyncIterable<unknown>): AsyncIterator<unknown> {
  if ("getReader" in given) {
    const reader = (given as ReadableStream<unknown>).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
    };
  }
  const items = given[Symbol.asyncIterator]();
  if (!("pipe" in given && "destroy" in given)) return items;
  return {
    next: () => items.next(),
    async return() {
      (given.destroy as () => void)();
      return { done: true, value: undefined };
    },
  };
}

/** Runs a generator's `finally` blocks. Nobody is left to hear of their failure. */
export async function closeIterator(items: ItemIterator): Promise<void> {
  await Promise.try(() => items.return?.()).catch(() => undefined);
}
