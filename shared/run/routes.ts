/** Runs a `command`. A route is one of its `input -> output` handlers, and the input's type selects which one runs. */

import { acceptsKind, coerceString, decodeCell } from "../protocol/decode.ts";
import { undoCoercion } from "../protocol/encode.ts";
import { readContentType, readMetadata } from "../protocol/incoming.ts";
import { metadataFor } from "../protocol/outgoing.ts";
import { peekKind, typeMismatch } from "../protocol/raw-value.ts";
import type { Call } from "../session/call.ts";
import type { PipelineData } from "../session/streams.ts";
import { Coercion } from "../value/coercion.ts";
import { NuError, type Span } from "../value/error.ts";
import { isByteStreamType, type NuType } from "../value/type.ts";
import type { Arguments } from "./definition.ts";
import { createEngine, type Engine } from "./engine/engine.ts";
import {
  collectBytes,
  collectText,
  collectTextOrBytes,
  collectValue,
  decodeItems,
  decodeSingleValue,
  readChunks,
} from "./io/input.ts";
import { sendResult } from "./io/output.ts";
import { type MetadataProvider, throwIfStreamStarted } from "./io/stream-reply.ts";
import { linesOf } from "./lines.ts";
import { isSavingBytes, sendFile, writesBinaryFile } from "./save.ts";
import { type RouteTypes, selectRoute } from "./select-route.ts";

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
  /** Aborted on Ctrl-C, and when the pipeline stops reading the output. */
  readonly signal: AbortSignal;
  /** The span of the command's name in the user's source. */
  readonly head: Span;
  readonly inputContentType: string | undefined;
  /** The output's content type. Changing it throws once the output stream has started. */
  contentType: string | undefined;
}

const CHUNK_SIZE = 16 * 1024;

export interface Route extends RouteTypes {
  readonly handler: (input: unknown, args: Arguments, context: Context) => unknown;
}

export async function runRoute(
  routes: readonly Route[],
  call: Call,
  args: Arguments,
  input: PipelineData,
): Promise<void> {
  let contentType: string | undefined;
  const metadata: MetadataProvider = () => metadataFor(contentType, readMetadata(input));
  let route = await selectRoute(routes, call, input, metadata);
  const context: Context = {
    get engine() {
      return createEngine(call);
    },
    get signal() {
      return call.signal;
    },
    head: call.head,
    get inputContentType() {
      return readContentType(input);
    },
    get contentType() {
      return contentType;
    },
    set contentType(next) {
      if (next !== contentType) throwIfStreamStarted(call, "its content type");
      contentType = next;
    },
  };
  if (writesBinaryFile(call, route.output) && (await isSavingBytes(call, input)))
    return sendFile(call, bytesOf(input), metadata);
  try {
    const binaryRoute = input.bytesType === "Unknown" ? findBinaryFallback(routes, route) : undefined;
    let received: unknown;
    if (binaryRoute && input.stream) {
      const contents = await collectTextOrBytes(call, input.stream);
      if (typeof contents !== "string") route = binaryRoute;
      received = typeof contents === "string" ? coerceString(contents, route.input) : contents;
    } else received = await readInput(route.input, call, input);

    const coercion = received instanceof Coercion ? received : undefined;
    const result = await route.handler(coercion ? coercion.received : received, args, context);
    if (result instanceof Uint8Array && writesBinaryFile(call, route.output))
      return await sendFile(call, result, metadata);
    await sendResult(call, undoCoercion(result, coercion, route.output), {
      type: route.output,
      // A handler that ignores its input does not inherit the input's metadata.
      metadata: route.input.kind === "nothing" ? () => metadataFor(contentType, undefined) : metadata,
      needsThrottle: !route.input.item && !isByteStreamType(route.input),
    });
  } catch (error) {
    throw error instanceof NuError ? call.toUserError(error, input.value) : error;
  }
}

/** If `route` reads a file as one string, returns the route that gets the file instead if it is not text. */
function findBinaryFallback(routes: readonly Route[], route: Route): Route | undefined {
  if (!acceptsKind(route.input, "String") || acceptsKind(route.input, "Binary")) return undefined;
  return routes.find(({ input }) => acceptsKind(input, "Binary"));
}

async function readInput(type: NuType, call: Call, input: PipelineData): Promise<unknown> {
  const { stream, value } = input;
  if (type.kind === "nothing") {
    if (value && peekKind(value) === "Error") throw typeMismatch(value, type.text);
    return null;
  }
  if (type.kind === "any") return collectValue(call, input);
  if (type.item) return decodeItems(call, input, type.item);
  if (type.kind === "byte-stream") return stream ? readChunks(call, stream) : asSingleChunk(bytesOf(input));
  if (type.kind === "line-stream")
    return linesOf(stream ? readChunks(call, stream) : splitIntoChunks(call, bytesOf(input)));
  if (!stream) return value && decodeCell(value.fork(), type);
  return type.kind === "binary" ? collectBytes(call, stream) : coerceString(await collectText(call, stream), type);
}

function bytesOf(input: PipelineData): Uint8Array {
  const value = decodeSingleValue(input);
  return typeof value === "string" ? new TextEncoder().encode(value) : (value as Uint8Array);
}

async function* asSingleChunk(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

/** Splits a large value, so that its lines are produced gradually and other calls can run in between. */
async function* splitIntoChunks(call: Call, bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE) {
    if (call.timeSlice.shouldYield) await call.timeSlice.yield();
    yield bytes.subarray(at, at + CHUNK_SIZE);
  }
}
