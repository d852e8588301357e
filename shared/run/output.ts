/** Sends what a handler returned: a value, or an iterator as a stream. */
import type { Call } from "../session/call.ts";
import type { Outbound } from "../session/streams.ts";
import { ANY, type NuType } from "../value/type.ts";
import { putChunk, type StreamKind } from "../wire/outgoing.ts";
import { Writer } from "../wire/writer.ts";

type Metadata = () => Uint8Array | undefined;

export async function sendResult(call: Call, result: unknown, type: NuType, metadata: Metadata): Promise<void> {
  if (typeof result === "object" && result !== null) {
    if (Symbol.asyncIterator in result) {
      return sendStream(call, (result as AsyncIterable<unknown>)[Symbol.asyncIterator](), type, metadata);
    }
    if (Symbol.iterator in result && "next" in result) {
      return sendStream(call, result as Iterator<unknown>, type, metadata);
    }
  }
  call.answerValue(call.encoder.value(result, type), metadata());
}

function streamKindOf({ kind, text }: NuType): StreamKind {
  if (kind === "list" || kind === "any") return "list";
  if (kind === "binary" || kind === "string") return kind === "binary" ? "Binary" : "String";
  throw new TypeError(`the result is a stream where ${text} is declared`);
}

/** The reply waits for the first item, so that a generator can still fail the call or set a content type. */
async function sendStream(
  call: Call,
  items: Iterator<unknown> | AsyncIterator<unknown>,
  type: NuType,
  metadata: Metadata,
): Promise<void> {
  const kind = streamKindOf(type);
  const writer = new Writer();
  let stream: Outbound | undefined;
  try {
    for (;;) {
      const pending = items.next();
      const step = "then" in pending ? await pending : pending;
      stream ??= call.answerStream(kind, metadata());
      if (step.done) break;
      writer.length = 0;
      if (kind === "list") call.encoder.write(writer, step.value, type.item ?? ANY);
      else putChunk(writer, toChunk(step.value));
      stream.send(writer);
      if (call.mustPause) await call.pause();
    }
    call.close();
  } catch (error) {
    call.fail(error);
    // Runs the generator's `finally` blocks.
    await items.return?.();
  }
}

function toChunk(chunk: unknown): Uint8Array {
  if (typeof chunk === "string") return Buffer.from(chunk);
  if (chunk instanceof Uint8Array) return chunk;
  throw new TypeError("a chunk of a byte stream must be a string or a Uint8Array");
}
