/** Runs a closure or a command in the engine. Both its input and its result may be streams. */

import {
  type EngineRequest,
  EngineRequestBuilder,
  type FlaggedInvocation,
  type PreparedClosure,
} from "../../protocol/engine-calls.ts";
import type { Call } from "../../session/call.ts";
import type { StreamWriter } from "../../session/stream-writer.ts";
import type { PipelineData } from "../../session/streams.ts";
import { excerpt, NuError } from "../../value/error.ts";
import { Range } from "../../value/range.ts";
import { ANY } from "../../value/type.ts";
import type { Opaque, Value } from "../../value/value.ts";
import { asPipelineData, collectValue, decodeItems, isList, readChunks } from "../io/input.ts";
import { ItemEncoder } from "../io/item-encoder.ts";
import { closeIterator, type ItemIterator, toItemIterator } from "../io/iterators.ts";

type Target = Opaque | string;

const CAPTURED_CUSTOM_VALUE_HINT =
  "the closure has captured a custom value of this plugin, and received only its base value, because Nushell cannot send a custom value back in a captured variable. Pass the value to the closure as input or as an argument";

export function prepareClosure(call: Call, requests: EngineRequestBuilder, closure: Opaque): PreparedClosure {
  const prepared = requests.closure(closure);
  if (prepared.capturesCustomValue) {
    call.setErrorHint(CAPTURED_CUSTOM_VALUE_HINT);
    call.session.warnAuthor?.(`in \`${call.name}\`, ${CAPTURED_CUSTOM_VALUE_HINT}`);
  }
  return prepared;
}

/** Streams a handler's iterator to the engine, as the input of an engine call. */
class InputSender {
  readonly stream: StreamWriter;
  private readonly call: Call;
  private readonly items: ItemIterator;
  private failure: { readonly thrown: unknown } | undefined;

  constructor(call: Call, items: ItemIterator, kind: StreamWriter["kind"]) {
    this.call = call;
    this.items = items;
    this.stream = call.streams.openEngineInput(kind);
  }

  /** Closes the iterator as soon as the stream ends, even while it is waiting for an item. */
  async run(): Promise<void> {
    await Promise.race([this.sendItems(), this.stream.waitForEnd()]);
    await closeIterator(this.items);
  }

  private async sendItems(): Promise<void> {
    const { call, items, stream } = this;
    const encoder = new ItemEncoder(call, stream.kind, ANY);
    try {
      while (!stream.hasEnded) {
        const step = await items.next();
        const item = step.done ? encoder.end() : encoder.encode(step.value);
        if (item) stream.send(item);
        if (step.done) return;
        if (stream.isFull) await stream.waitForRoom();
        if (call.timeSlice.shouldYield) await call.timeSlice.yield();
      }
    } catch (thrown) {
      // The engine wants no more items, and the iterator threw only because it was closed.
      if (stream.hasEnded) return;
      this.failure = { thrown };
      // Send the error as an item, so that the engine does not take the input as complete.
      call.sendError(stream, thrown);
    } finally {
      stream.end();
    }
  }

  /** Rethrows the iterator's error. The engine may not: a command such as `length` just counts it as an item. */
  throwIfFailed(): void {
    if (this.failure) throw this.failure.thrown;
  }
}

async function startInvocation(
  call: Call,
  target: Target,
  invocation: FlaggedInvocation,
): Promise<[PipelineData, InputSender?]> {
  const requests = new EngineRequestBuilder(call.encoder);
  const { input, bytes } = invocation;
  if (input !== undefined && bytes !== undefined) throw new TypeError("pass either `input` or `bytes`, not both");
  let request: EngineRequest;
  if (typeof target !== "string") request = requests.evaluate(prepareClosure(call, requests, target), invocation.args);
  else {
    const found = await call.engineCall(requests.find(target));
    if (found.kind !== "Other")
      throw new NuError(`Command ${excerpt(target)} not found`, { code: "nu_evergreen::unknown_command" });
    request = requests.run(found.payload, invocation);
  }
  const items = bytes ? (toItemIterator(bytes) ?? Iterator.from(bytes as Iterable<unknown>)) : toItemIterator(input);
  if (!items) return [asPipelineData(await call.engineCall(requests.withInput(request, input)))];

  const sender = new InputSender(call, items, bytes ? "Unknown" : "list");
  const response = call.engineCall(requests.withStream(request, sender.stream.id, sender.stream.kind));
  void sender.run();
  try {
    return [asPipelineData(await response), sender];
  } catch (error) {
    sender.throwIfFailed();
    throw error;
  }
}

export async function invoke(call: Call, target: Target, invocation: FlaggedInvocation): Promise<Value> {
  const [response, sender] = await startInvocation(call, target, invocation);
  const releaseReply = call.holdReply();
  try {
    return await collectValue(call, response);
  } finally {
    releaseReply();
    sender?.throwIfFailed();
  }
}

export async function* invokeStreaming(
  call: Call,
  target: Target,
  invocation: FlaggedInvocation,
): AsyncGenerator<Value> {
  const [response, sender] = await startInvocation(call, target, invocation);
  try {
    if (isList(response)) yield* decodeItems(call, response, ANY);
    else if (response.stream) yield* readChunks(call, response.stream);
    else if (response.value) {
      const value = await collectValue(call, response);
      for (const item of value instanceof Range ? value : value === null ? [] : [value]) {
        if (call.timeSlice.shouldYield) await call.timeSlice.yield();
        yield item;
      }
    }
  } finally {
    sender?.throwIfFailed();
  }
}
