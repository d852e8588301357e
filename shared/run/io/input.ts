/**
 * `run/io/` converts between pipeline data and what a handler sees. This file reads input as items, as chunks or as one
 * value. `output.ts` sends a result, and `stream-reply.ts` decides when the reply of a streamed result is sent.
 */

import { type Cursor, DecodeError } from "../../codec/cursor.ts";
import { SIZE_LIMIT, sizeLimitError } from "../../guard/limits.ts";
import { decodeCell, decodeValue } from "../../protocol/decode.ts";
import { readChunk } from "../../protocol/incoming.ts";
import { payloadOf, peekKind } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { EngineCallResponse } from "../../session/pending-engine-calls.ts";
import type { StreamReader } from "../../session/stream-reader.ts";
import type { PipelineData } from "../../session/streams.ts";
import { Coercion, receivedValue } from "../../value/coercion.ts";
import { NuError, UpstreamError } from "../../value/error.ts";
import { ANY, type NuType } from "../../value/type.ts";
import type { Value } from "../../value/value.ts";
import { decodeUtf8, FileDecoder, InvalidTextError } from "./text-decoder.ts";

export function asPipelineData(response: EngineCallResponse): PipelineData {
  if (response.kind === "Other") throw new DecodeError("a response that is not a value");
  return response;
}

export function isList({ kind, value }: PipelineData): boolean {
  return kind === "ListStream" || (value !== undefined && peekKind(value) === "List");
}

/** Yields the undecoded items of a list or stream. Throws, rather than ending, if the input was cut short. */
export async function* readItems(call: Call, { stream, value }: PipelineData): AsyncGenerator<Cursor> {
  if (stream) {
    try {
      while (await stream.waitForItem()) {
        if (call.timeSlice.shouldYield) await call.timeSlice.yield();
        yield stream.take();
      }
      await stream.confirmEnd();
    } finally {
      call.streams.drop(stream);
    }
  } else if (value) {
    const items = payloadOf(value);
    for (let remaining = items.array(); remaining > 0; remaining--) {
      if (call.timeSlice.shouldYield) await call.timeSlice.yield();
      yield items.take();
    }
  }
}

export async function* decodeItems(call: Call, input: PipelineData, type: NuType): AsyncGenerator<Value> {
  for await (const item of readItems(call, input)) {
    const value = decodeCell(item, type);
    if (type.kind !== "any") call.itemCoercion = value instanceof Coercion ? value : undefined;
    // Under the type `any` an error value would pass as data, and a handler that only counts would hide it.
    if (value instanceof UpstreamError) throw value;
    yield receivedValue(value);
  }
}

export async function* readChunks(call: Call, stream: StreamReader): AsyncGenerator<Uint8Array> {
  for await (const item of readItems(call, { kind: "ByteStream", stream })) yield readChunk(item);
}

/** Returns a function that adds up sizes, and throws once the total is over the size limit. */
function createSizeCounter(): (size: number) => void {
  let total = 0;
  return (size) => {
    total += size;
    if (total > SIZE_LIMIT) throw sizeLimitError("The collected input");
  };
}

export async function collectItems(call: Call, input: PipelineData): Promise<Cursor[]> {
  const countBytes = createSizeCounter();
  const items: Cursor[] = [];
  for await (const item of readItems(call, input)) {
    countBytes(item.end - item.at);
    items.push(item);
  }
  return items;
}

/** The result is like a binary literal's: no `Buffer`, whose `slice` does not copy, and the only view of its `buffer`. */
export async function collectBytes(call: Call, stream: StreamReader): Promise<Uint8Array> {
  const countBytes = createSizeCounter();
  const chunks: Uint8Array[] = [];
  for await (const chunk of readChunks(call, stream)) {
    countBytes(chunk.length);
    chunks.push(chunk);
  }
  return Bun.concatArrayBuffers(chunks, SIZE_LIMIT, true);
}

export async function collectText(call: Call, stream: StreamReader, keepsByteOrderMark = false): Promise<string> {
  const countBytes = createSizeCounter();
  const decoder = new FileDecoder(keepsByteOrderMark);
  const pieces: string[] = [];
  for await (const chunk of readChunks(call, stream)) {
    countBytes(chunk.length);
    pieces.push(decoder.push(chunk));
  }
  pieces.push(decoder.end());
  return pieces.join("");
}

/** For a command that accepts both: returns a file's text, or its bytes if it is not text. */
export async function collectTextOrBytes(call: Call, stream: StreamReader): Promise<string | Uint8Array> {
  const bytes = await collectBytes(call, stream);
  try {
    return new FileDecoder().end(bytes);
  } catch (error) {
    if (error instanceof InvalidTextError) return bytes;
    throw error;
  }
}

/**
 * Collects any input into one value. As in Nushell, an untyped byte stream is a string if it is UTF-8, or else binary.
 */
export async function collectValue(call: Call, input: PipelineData): Promise<Value> {
  // The items become cells of a list, so they are decoded at depth 1.
  if (input.kind === "ListStream") return (await collectItems(call, input)).map((item) => decodeValue(item, ANY, 1));
  if (input.stream) {
    const bytes = await collectBytes(call, input.stream);
    if (input.bytesType === "Binary") return bytes;
    return decodeUtf8(bytes) ?? bytes;
  }
  return decodeSingleValue(input);
}

/** Decodes input that is not a stream. An error value is thrown. */
export function decodeSingleValue(input: PipelineData): Value {
  const value = input.value ? decodeValue(input.value.fork(), ANY) : null;
  if (value instanceof NuError) throw value;
  return value;
}
