/** Sends what a handler returned: a value, or an iterator as a stream. */

import { undoCoercion } from "../../protocol/encode.ts";
import type { StreamKind } from "../../protocol/outgoing.ts";
import type { Call } from "../../session/call.ts";
import { ANY, type NuType } from "../../value/type.ts";
import { GeneratorThrottle } from "./generator-throttle.ts";
import { ItemEncoder } from "./item-encoder.ts";
import { closeIterator, type ItemIterator, toItemIterator } from "./iterators.ts";
import { type MetadataProvider, startStreamAfterTimeout } from "./stream-reply.ts";

export interface OutputOptions {
  readonly type: NuType;
  readonly metadata: MetadataProvider;
  /**
   * True if the handler reads no input stream. Waiting for input ends with the call, but a handler's other waits may
   * not, so its generator needs a `GeneratorThrottle`.
   */
  readonly needsThrottle: boolean;
}

export async function sendResult(call: Call, result: unknown, options: OutputOptions): Promise<void> {
  const items = toItemIterator(result);
  if (!items) return call.replyWithValue(call.encoder.value(result, options.type), options.metadata());
  // On cancellation, close the iterator immediately, even while it is waiting for an item.
  await Promise.race([sendItems(call, items, options), call.whenCancelled()]);
  if (call.isCancelled) await closeIterator(items);
}

function streamKindOf({ kind, text }: NuType): StreamKind {
  if (kind === "list" || kind === "any") return "list";
  if (kind === "binary" || kind === "string") return kind === "binary" ? "Binary" : "String";
  throw new TypeError(`the result is a stream where ${text} is declared`);
}

async function sendItems(
  call: Call,
  items: ItemIterator,
  { type, metadata, needsThrottle }: OutputOptions,
): Promise<void> {
  let throttle: GeneratorThrottle | undefined;
  try {
    const kind = streamKindOf(type);
    const itemType = type.item ?? ANY;
    const encoder = new ItemEncoder(call, kind, itemType);
    let pending = items.next();
    if ("then" in pending) {
      startStreamAfterTimeout(call, kind, metadata);
      if (needsThrottle) throttle = new GeneratorThrottle(call.session.clock);
    }
    for (; ; pending = items.next()) {
      const step = "then" in pending ? await pending : pending;
      // The item is encoded first, so that an invalid first item fails the call before `save` truncates its file. It is
      // encoded even if the call has ended, since a handle's `drop` runs only if it has been encoded.
      const item = step.done ? encoder.end() : encoder.encode(undoCoercion(step.value, call.itemCoercion, itemType));
      const stream = call.streams.output ?? (call.hasEnded ? undefined : call.replyWithStream(kind, metadata()));
      if (item) stream?.send(item);
      if (step.done) break;
      const demand = stream && throttle?.afterItem(stream);
      if (demand) {
        await demand;
        call.timeSlice.start();
      }
      if (call.timeSlice.shouldYield) await call.timeSlice.yield();
    }
    call.end();
  } catch (error) {
    call.fail(error);
    call.releaseHandles();
  }
}
