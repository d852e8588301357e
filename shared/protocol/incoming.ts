/** Reads the engine's messages. The user's values inside them are left undecoded, as cursors. */

import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import type { Span } from "../value/error.ts";
import { readError, readSpan } from "./raw-value.ts";

export interface PipelineHeader {
  readonly kind: "Empty" | "Value" | "ListStream" | "ByteStream";
  readonly value?: Cursor;
  readonly streamId?: number;
  readonly span?: Span;
  /** For a byte stream: Binary, String or Unknown. */
  readonly bytesType?: string;
  /** A stream's metadata. See `readMetadata`. */
  readonly metadata?: Cursor | undefined;
}

export interface Flag {
  readonly span: Span;
  /** Absent for a bare switch. */
  readonly value: Cursor | undefined;
}

interface CallArguments {
  readonly head: Span;
  readonly positional: readonly Cursor[];
  readonly flags: ReadonlyMap<string, Flag>;
}

export interface RunCall extends CallArguments {
  readonly name: string;
  readonly input: PipelineHeader;
}

export function readId(cursor: Cursor): number {
  return Number(cursor.int());
}

const ACK_PREFIXES = [new Writer().variant("Ack").view(), Buffer.from('{"Ack":')];

/**
 * Whether these bytes could be the start of an Ack. The engine flushes every other message but buffers Acks, so an Ack
 * that was split at the end of its buffer may stay incomplete indefinitely.
 */
export function mayBeginAck({ bytes, at, end }: Cursor): boolean {
  return ACK_PREFIXES.some((prefix) => prefix.every((byte, index) => at + index >= end || bytes[at + index] === byte));
}

/** Reads the id of an `[id, payload]` pair, and leaves the cursor at the payload. */
export function enterWithId(cursor: Cursor): number {
  if (cursor.array() !== 2) throw new DecodeError("a message that is not a pair");
  return readId(cursor);
}

/** Reads each field as it comes, in any order. Looking fields up by name would scan the message several times. */
export function readRun(cursor: Cursor): RunCall {
  let name: string | undefined;
  let call: CallArguments | undefined;
  let input: PipelineHeader | undefined;
  for (let remaining = cursor.map(); remaining > 0; remaining--) {
    const key = cursor.key();
    if (key === "name") name = cursor.key();
    else if (key === "call") call = readCallArguments(cursor);
    // The input may be large. It is normally the last field, and then it need not be skipped.
    else if (key === "input") input = readHeader(remaining === 1 ? cursor : cursor.take());
    else cursor.skip();
  }
  if (name === undefined || !call || !input) throw new DecodeError("a call without `name`, `call` or `input`");
  return { name, head: call.head, positional: call.positional, flags: call.flags, input };
}

function readCallArguments(cursor: Cursor): CallArguments {
  let head: Span | undefined;
  let positional: Cursor[] | undefined;
  let flags: Map<string, Flag> | undefined;
  for (let remaining = cursor.map(); remaining > 0; remaining--) {
    const key = cursor.key();
    if (key === "head") head = readSpan(cursor);
    else if (key === "positional") positional = cursor.items();
    else if (key === "named") flags = readFlags(cursor);
    else cursor.skip();
  }
  if (!head || !positional || !flags) throw new DecodeError("a call without `head`, `positional` or `named`");
  return { head, positional, flags };
}

function readFlags(pairs: Cursor): Map<string, Flag> {
  const flags = new Map<string, Flag>();
  for (let remaining = pairs.array(); remaining > 0; remaining--) {
    const pair = pairs.take();
    pair.array();
    const name = pair.take();
    const value = pair.peek() === "nil" ? undefined : pair.take();
    const longName = name.field("item").key();
    // As for Nushell's own commands, the first of a repeated flag wins.
    if (!flags.has(longName)) flags.set(longName, { span: readSpan(name.field("span")), value });
  }
  return flags;
}

export function readHeader(cursor: Cursor): PipelineHeader {
  const kind = cursor.variant();
  switch (kind) {
    case "Empty":
      return { kind };
    case "Value":
      if (cursor.array() < 2) throw new DecodeError("a value without a metadata field");
      return { kind, value: cursor };
    case "ListStream":
    case "ByteStream":
      return {
        kind,
        streamId: readId(cursor.field("id")),
        span: readSpan(cursor.field("span")),
        bytesType: cursor.optionalField("type")?.key() ?? "Unknown",
        metadata: cursor.optionalField("metadata")?.take(),
      };
    default:
      throw new DecodeError(`the kind of input \`${kind}\``);
  }
}

/** Moves to a stream's item: a value, or what `readChunk` reads. */
export function enterItem(data: Cursor): void {
  const kind = data.variant();
  if (kind !== "List" && kind !== "Raw") throw new DecodeError(`the kind of stream item \`${kind}\``);
}

export function readChunk(item: Cursor): Uint8Array {
  if (item.variant() === "Err") throw readError(item);
  return item.binary();
}

/** Returns the pipeline's metadata, which is in a stream's header but follows a single value. */
export function readMetadata({ value, metadata }: PipelineHeader): Cursor | undefined {
  return value ? value.fork(value.fork().take().end).take() : metadata?.fork();
}

export function readContentType(header: PipelineHeader): string | undefined {
  const metadata = readMetadata(header);
  const type = metadata?.peek() === "map" ? metadata.optionalField("content_type") : undefined;
  return type?.peek() === "string" ? type.string() : undefined;
}
