/** Recognises and closes the iterators that a handler provides as streams. */
import { customTypeOf } from "../../value/custom.ts";

export type ItemIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** Returns undefined for an ordinary value, including an iterable one such as an array. */
export function toItemIterator(source: unknown): ItemIterator | undefined {
  if (typeof source !== "object" || source === null || customTypeOf(source)) return undefined;
  if (Symbol.asyncIterator in source) return toClosableIterator(source as AsyncIterable<unknown>);
  return Symbol.iterator in source && "next" in source ? (source as Iterator<unknown>) : undefined;
}

/** The built-in iterators of web and Node streams delay `return` until the next item, which may never come. */
function toClosableIterator(source: AsyncIterable<unknown>): AsyncIterator<unknown> {
  if ("getReader" in source) {
    const reader = (source as ReadableStream<unknown>).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
    };
  }
  const items = source[Symbol.asyncIterator]();
  if (!("pipe" in source && "destroy" in source)) return items;
  return {
    next: () => items.next(),
    async return() {
      (source.destroy as () => void)();
      return { done: true, value: undefined };
    },
  };
}

/** Runs a generator's `finally` blocks. Their errors are ignored, because the stream has already ended. */
export async function closeIterator(items: ItemIterator): Promise<void> {
  await Promise.try(() => items.return?.()).catch(() => undefined);
}
