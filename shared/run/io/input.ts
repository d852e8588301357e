/** Reads pipeline data as items, as chunks or as one value. */

import { type Cursor, DecodeError } from "../../codec/cursor.ts";
import { SIZE_LIMIT, tooLarge } from "../../guard/limits.ts";
import { decodeValue } from "../../protocol/decode.ts";
import { readChunk } from "../../protocol/incoming.ts";
import { payloadOf, peekKind } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { EngineCallResponse } from "../../session/pending-engine-calls.ts";
import type { StreamReader } from "../../session/stream-reader.ts";
import type { PipelineData } from "../../session/streams.ts";
import { NuError, UpstreamError } from "../../value/error.ts";
import { ANY, type NuType } from "../../value/type.ts";
import type { Value } from "../../value/value.ts";
import { FileDecoder, findInvalidUtf8 } from "./text-decoder.ts";

export function asPipelineData(answer: EngineCallResponse): PipelineData {
  if (answer.kind === "Other") throw new DecodeError("an answer that is not a value");
  return answer;
}

export function isList({ kind, value }: PipelineData): boolean {
  return kind === "ListStream" || (value !== undefined && peekKind(value) === "List");
}

/** The items of a list or a list stream, still as bytes. It ends only if the input was whole. */
export async function* readItems(call: Call, { stream, value }: PipelineData): AsyncGenerator<Cursor> {
  if (stream) {
    try {
      while (await stream.more()) {
        if (call.timeSlice.shouldYield) await call.timeSlice.yield();
        yield stream.take();
      }
      await stream.confirmEnd();
    } finally {
      call.streams.drop(stream);
    }
  } else if (value) {
    const items = payloadOf(value);
    for (let left = items.array(); left > 0; left--) {
      if (call.timeSlice.shouldYield) await call.timeSlice.yield();
      yield items.take();
    }
  }
}

export async function* decodeItems(call: Call, input: PipelineData, type: NuType): AsyncGenerator<Value> {
  for await (const item of readItems(call, input)) {
    const value = decodeValue(item, type);
    // Under `any` it would pass for data, and a count would hide the failure.
    if (value instanceof UpstreamError) throw value;
    yield value;
  }
}

export async function* readChunks(call: Call, stream: StreamReader): AsyncGenerator<Uint8Array> {
  for await (const item of readItems(call, { kind: "ByteStream", stream })) yield readChunk(item);
}

/** Gives back a function that counts bytes towards the size limit. */
function meter(): (size: number) => void {
  let total = 0;
  return (size) => {
    total += size;
    if (total > SIZE_LIMIT) throw tooLarge("The collected input");
  };
}

export async function collectItems(call: Call, input: PipelineData): Promise<Cursor[]> {
  const count = meter();
  const items: Cursor[] = [];
  for await (const item of readItems(call, input)) {
    count(item.end - item.at);
    items.push(item);
  }
  return items;
}

export async function collectBytes(call: Call, stream: StreamReader): Promise<Buffer> {
  const count = meter();
  const chunks: Uint8Array[] = [];
  for await (const chunk of readChunks(call, stream)) {
    count(chunk.length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function collectText(call: Call, stream: StreamReader, keepsMark = false): Promise<string> {
  const count = meter();
  const decoder = new FileDecoder(keepsMark);
  const pieces: string[] = [];
  for await (const chunk of readChunks(call, stream)) {
    count(chunk.length);
    pieces.push(decoder.push(chunk));
  }
  pieces.push(decoder.end());
  return pieces.join("");
}

/** As Nushell does, an untyped byte stream becomes a string if it is UTF-8, and else binary. */
export async function collectValue(call: Call, input: PipelineData): Promise<Value> {
  if (input.kind === "ListStream") return (await collectItems(call, input)).map((item) => decodeValue(item, ANY));
  if (input.stream) {
    const bytes = await collectBytes(call, input.stream);
    if (input.bytesType === "Binary") return bytes;
    const text = bytes.toString();
    return findInvalidUtf8(bytes, text) === undefined ? text : bytes;
  }
  return decodeSingleValue(input);
}

/** For input that is no stream. */
export function decodeSingleValue(input: PipelineData): Value {
  const value = input.value ? decodeValue(input.value.fork(), ANY) : null;
  if (value instanceof NuError) throw value;
  return value;
}
