/** For commands whose result is a list that can be far larger than their input. */
import { checkpoint, SIZE_LIMIT, sizeLimitError } from "#text";

/** No result can have more values than this. Each takes over 32 bytes, because it includes its type and its span. */
export const MAX_VALUES: number = SIZE_LIMIT / 32;

/** A stream takes two or three times as long as a list, so the result of a text up to this long is sent as a list. */
const MAX_UNSTREAMED_LENGTH = 4096;

interface ListHandlers<Args, Item> {
  map(text: string, args: Args): IterableIterator<Item>;
  mapToStream(text: string, args: Args): IterableIterator<Item> | Item[];
}

/**
 * Streams the items of one long text. In a list or a table the items must form a value, which is refused before it is
 * built if it cannot fit. `items` yields at most one item for each code unit, each made of `valuesPerItem` values or more.
 */
export function listHandlers<Args, Item>(
  items: (text: string, args: Args) => IterableIterator<Item>,
  valuesPerItem = 1,
): ListHandlers<Args, Item> {
  const maxItems = MAX_VALUES / valuesPerItem;
  return {
    map(text, args) {
      if (text.length > maxItems) {
        let count = 0;
        for (const _ of items(text, args)) {
          checkpoint();
          if (++count > maxItems) throw sizeLimitError("The result");
        }
      }
      return items(text, args);
    },
    mapToStream: (text, args) => (text.length > MAX_UNSTREAMED_LENGTH ? items(text, args) : [...items(text, args)]),
  };
}
