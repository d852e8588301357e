/** Runs the handler whose input type fits what the pipeline brings. */

import type { Cursor } from "../codec/cursor.ts";
import { decodeValue, takesKind } from "../protocol/decode.ts";
import { contentTypeOf, metadataOf } from "../protocol/incoming.ts";
import { metadataFor } from "../protocol/outgoing.ts";
import { mismatch, payloadOf, peekKind } from "../protocol/tagged.ts";
import type { Call } from "../session/call.ts";
import type { Pipeline } from "../session/streams.ts";
import { NuError, type Span, wrongType } from "../value/error.ts";
import { ANY, type NuType, readsBytes } from "../value/type.ts";
import type { Arguments } from "./definition.ts";
import { type Engine, engineFor } from "./engine.ts";
import { chunksOf, collectBytes, collectText, collectValue, decodeItems, isList, soleValue } from "./input.ts";
import { linesOf } from "./lines.ts";
import { sendResult } from "./output.ts";
import { type Metadata, refuseIfReplied, replyIfKeptWaiting } from "./reply.ts";

/**
 * A handler's third argument.
 *
 * @example
 * "string -> string"(text, _, context) {
 *   context.contentType = "text/html";
 *   return render(text);
 * }
 */
export interface Context {
  readonly engine: Engine;
  /** Fires on Ctrl-C, and when the pipeline wants no more of the output. */
  readonly signal: AbortSignal;
  /** The command's name in the user's source. */
  readonly head: Span;
  readonly inputContentType: string | undefined;
  /** The output's content type. Once a stream has begun, changing it is an error. */
  contentType: string | undefined;
}

const CHUNK_SIZE = 16 * 1024;

export interface Route {
  readonly input: NuType;
  readonly output: NuType;
  readonly handler: (input: unknown, args: Arguments, context: Context) => unknown;
}

export async function runRoute(routes: readonly Route[], call: Call, args: Arguments, input: Pipeline): Promise<void> {
  let contentType: string | undefined;
  const metadata: Metadata = () => metadataFor(contentType, metadataOf(input));
  const route = await chooseRoute(routes, call, input, metadata);
  const context: Context = {
    get engine() {
      return engineFor(call);
    },
    get signal() {
      return call.signal;
    },
    head: call.head,
    get inputContentType() {
      return contentTypeOf(input);
    },
    get contentType() {
      return contentType;
    },
    set contentType(next) {
      if (next !== contentType) refuseIfReplied(call, "its content type");
      contentType = next;
    },
  };
  try {
    const given = await readInput(route.input, call, input);
    await sendResult(call, await route.handler(given, args, context), {
      type: route.output,
      // What ignores its input has no source.
      metadata: route.input.kind === "nothing" ? () => metadataFor(contentType, undefined) : metadata,
      isSource: !route.input.item && !readsBytes(route.input),
    });
  } catch (error) {
    throw error instanceof NuError ? call.explain(error, input.value) : error;
  }
}

async function chooseRoute(routes: readonly Route[], call: Call, input: Pipeline, metadata: Metadata): Promise<Route> {
  const fitting = routes.filter((route) => fits(route.input, input));
  const [first, second] = fitting;
  if (first && !second) return first;
  if (first) {
    const byItem = isList(input);
    // Whichever is chosen, this is already the wait for its first item.
    if (input.stream && fitting.every(streamsItems)) replyIfKeptWaiting(call, "list", metadata);
    const sample = byItem ? await firstItem(input) : input.value;
    const chosen = fitting.find(({ input: type }) => !sample || decodes(sample, byItem ? (type.item ?? ANY) : type));
    return chosen ?? first;
  }
  // As Nushell does, a command that takes nothing ignores what it is given.
  const [only] = routes;
  if (only && routes.every((route) => route.input.kind === "nothing")) return only;
  const expected = routes.map((route) => route.input.text).join(" or ");
  if (input.value) throw mismatch(input.value, expected);
  const found = input.kind === "Empty" ? "nothing" : input.kind === "ListStream" ? "list" : "a byte stream";
  throw wrongType(expected, found, input.span ?? call.head);
}

function streamsItems({ input, output, handler }: Route): boolean {
  return Boolean(input.item && output.item) && handler.constructor.name === "AsyncGeneratorFunction";
}

function fits(type: NuType, { kind, value, bytesType }: Pipeline): boolean {
  if (kind !== "ByteStream") return takesKind(type, value ? peekKind(value) : kind === "Empty" ? "Nothing" : "List");
  return (bytesType !== "Binary" && takesKind(type, "String")) || (bytesType !== "String" && takesKind(type, "Binary"));
}

async function firstItem({ stream, value }: Pipeline): Promise<Cursor | undefined> {
  if (stream) return (await stream.more()) ? stream.peek() : undefined;
  const items = value && payloadOf(value);
  return items?.array() ? items : undefined;
}

function decodes(value: Cursor, type: NuType): boolean {
  try {
    decodeValue(value.fork(), type);
    return true;
  } catch {
    return false;
  }
}

async function readInput(type: NuType, call: Call, input: Pipeline): Promise<unknown> {
  const { stream, value } = input;
  if (type.kind === "nothing") {
    if (value && peekKind(value) === "Error") throw mismatch(value, type.text);
    return null;
  }
  if (type.kind === "any") return collectValue(call, input);
  if (type.item) return decodeItems(call, input, type.item);
  if (type.kind === "byte-stream") return stream ? chunksOf(call, stream) : oneChunk(bytesOf(input));
  if (type.kind === "line-stream") return linesOf(stream ? chunksOf(call, stream) : inChunks(call, bytesOf(input)));
  if (stream) return type.kind === "binary" ? collectBytes(call, stream) : collectText(call, stream);
  return value && decodeValue(value.fork(), type);
}

function bytesOf(input: Pipeline): Uint8Array {
  const value = soleValue(input);
  return typeof value === "string" ? Buffer.from(value) : (value as Uint8Array);
}

async function* oneChunk(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

/** So that a large value is not cut into lines all at once. */
async function* inChunks(call: Call, bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE) {
    if (call.turn.isUp) await call.turn.next();
    yield bytes.subarray(at, at + CHUNK_SIZE);
  }
}
