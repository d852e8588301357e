import type { Cursor } from "./cursor.ts";
import { Writer } from "./writer.ts";

/**
 * Returns a copy of the map at the cursor, with `key` set to `value`. An existing key keeps its position and a new one
 * goes last. Every other entry is copied byte for byte, so fields that we do not know survive.
 */
export function withField(map: Cursor, key: string, value: Writer): Uint8Array {
  const whole = map.fork().take();
  const old = whole.optionalField(key)?.take();
  if (old) {
    return new Writer().copy(map.bytes, whole.at, old.at).copy(value.view()).copy(map.bytes, old.end, whole.end).view();
  }
  const size = whole.map();
  return new Writer()
    .map(size + 1)
    .copy(whole.rest())
    .string(key)
    .copy(value.view())
    .view();
}
