/** Sends what a handler returned: a value, or an iterator as a stream. */

import { Writer } from "../../codec/writer.ts";
import { type StreamKind, writeChunk } from "../../protocol/outgoing.ts";
import type { Call } from "../../session/call.ts";
import { NuError } from "../../value/error.ts";
import { ANY, type NuType } from "../../value/type.ts";
import { GeneratorThrottle } from "./generator-throttle.ts";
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
  const writer = new Writer();
  let throttle: GeneratorThrottle | undefined;
  try {
    const kind = streamKindOf(type);
    let pending = items.next();
    if ("then" in pending) {
      startStreamAfterTimeout(call, kind, metadata);
      if (needsThrottle) throttle = new GeneratorThrottle(call.session.clock);
    }
    for (; ; pending = items.next()) {
      const step = "then" in pending ? await pending : pending;
      const stream = call.streams.output ?? (call.hasEnded ? undefined : call.replyWithStream(kind, metadata()));
      if (step.done) break;
      // Encode the item even if the call has ended, since a handle's `drop` runs only if it has been encoded.
      writeItem(call, kind, writer, step.value, type.item ?? ANY);
      stream?.send(writer);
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

/** Overwrites `writer` with one item. A `NuError` can be an item of a list, but in a byte stream it is thrown. */
export function writeItem(call: Call, kind: StreamKind, writer: Writer, item: unknown, type: NuType): Writer {
  writer.length = 0;
  if (kind === "list") call.encoder.write(writer, item instanceof NuError ? call.toUserError(item) : item, type);
  else writeChunk(writer, toChunk(item));
  return writer;
}

function toChunk(chunk: unknown): Uint8Array {
  if (typeof chunk === "string") return Buffer.from(chunk);
  if (chunk instanceof Uint8Array) return chunk;
  throw chunk instanceof NuError ? chunk : new TypeError("a chunk of a byte stream must be a string or a Uint8Array");
}
