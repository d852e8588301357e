/** Sends what a handler returned: a value, or an iterator as a stream. */

import { Writer } from "../codec/writer.ts";
import { putChunk, type StreamKind } from "../protocol/outgoing.ts";
import type { Call } from "../session/call.ts";
import type { Outbound } from "../session/outbound.ts";
import { customKindOf } from "../value/custom.ts";
import { ANY, type NuType } from "../value/type.ts";

type Metadata = () => Uint8Array | undefined;

export type Items = Iterator<unknown> | AsyncIterator<unknown>;

/** Undefined for what is a value and no stream. */
export function iteratorOf(given: unknown): Items | undefined {
  if (typeof given !== "object" || given === null || customKindOf(given)) return undefined;
  if (Symbol.asyncIterator in given) return (given as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  return Symbol.iterator in given && "next" in given ? (given as Iterator<unknown>) : undefined;
}

export async function sendResult(call: Call, result: unknown, type: NuType, metadata: Metadata): Promise<void> {
  const items = iteratorOf(result);
  if (items) return sendStream(call, items, type, metadata);
  call.answerValue(call.encoder.value(result, type), metadata());
}

function streamKindOf({ kind, text }: NuType): StreamKind {
  if (kind === "list" || kind === "any") return "list";
  if (kind === "binary" || kind === "string") return kind === "binary" ? "Binary" : "String";
  throw new TypeError(`the result is a stream where ${text} is declared`);
}

/** The reply waits for the first item, so that a generator can still fail the call or set a content type. */
async function sendStream(call: Call, items: Items, type: NuType, metadata: Metadata): Promise<void> {
  const kind = streamKindOf(type);
  const writer = new Writer();
  let stream: Outbound | undefined;
  try {
    for (;;) {
      const pending = items.next();
      const step = "then" in pending ? await pending : pending;
      if (!call.ended) stream ??= call.answerStream(kind, metadata());
      if (step.done) break;
      // Also for a call that is over, since only a handle that was written gets dropped.
      writeItem(call, kind, writer, step.value, type.item ?? ANY);
      stream?.send(writer);
      if (call.turn.isUp) await call.turn.next();
    }
    call.end();
  } catch (error) {
    call.fail(error);
    // Runs the generator's `finally` blocks.
    await items.return?.();
  }
}

/** Replaces what `writer` holds. */
export function writeItem(call: Call, kind: StreamKind, writer: Writer, item: unknown, type: NuType): Writer {
  writer.length = 0;
  if (kind === "list") call.encoder.write(writer, item, type);
  else putChunk(writer, toChunk(item));
  return writer;
}

function toChunk(chunk: unknown): Uint8Array {
  if (typeof chunk === "string") return Buffer.from(chunk);
  if (chunk instanceof Uint8Array) return chunk;
  throw new TypeError("a chunk of a byte stream must be a string or a Uint8Array");
}
