/** Has the engine run a closure or a command, with a stream going in or coming out. */

import { Writer } from "../../codec/writer.ts";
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
import { closeIterator, type ItemIterator, toItemIterator } from "../io/iterators.ts";
import { writeItem } from "../io/output.ts";

type Target = Opaque | string;

const CAPTURED =
  "the closure has captured one of the plugin's own values, and got only what that shows, since Nushell cannot pass such a value back in a captured variable. Give it to the closure as input or as an argument";

export function prepareClosure(call: Call, requests: EngineRequestBuilder, closure: Opaque): PreparedClosure {
  const prepared = requests.closure(closure);
  if (prepared.capturesCustomValue) {
    call.setErrorHint(CAPTURED);
    call.session.warnAuthor?.(`in \`${call.name}\`, ${CAPTURED}`);
  }
  return prepared;
}

/** The stream that a handler gives as input, while it is being sent. */
class Feed {
  readonly stream: StreamWriter;
  private readonly call: Call;
  private readonly items: ItemIterator;
  private failure: { readonly thrown: unknown } | undefined;

  constructor(call: Call, items: ItemIterator, kind: StreamWriter["kind"]) {
    this.call = call;
    this.items = items;
    this.stream = call.streams.openEngineInput(kind);
  }

  /** The iterator is told to stop as soon as the stream has ended, also while it waits for an item. */
  async pump(): Promise<void> {
    await Promise.race([this.sendItems(), this.stream.waitForEnd()]);
    await closeIterator(this.items);
  }

  private async sendItems(): Promise<void> {
    const { call, items, stream } = this;
    const writer = new Writer();
    try {
      while (!stream.hasEnded) {
        const step = await items.next();
        if (step.done) return;
        stream.send(writeItem(call, stream.kind, writer, step.value, ANY));
        if (stream.isFull) await stream.waitForRoom();
        if (call.timeSlice.shouldYield) await call.timeSlice.yield();
      }
    } catch (thrown) {
      // The reader has all that it wanted, and being stopped is what made the iterator throw.
      if (stream.hasEnded) return;
      this.failure = { thrown };
      // So that the reader does not take what it has for the whole.
      call.sendError(stream, thrown);
    } finally {
      stream.end();
    }
  }

  /** A reader such as `length` would count the error as an item. */
  check(): void {
    if (this.failure) throw this.failure.thrown;
  }
}

async function send(call: Call, target: Target, invocation: FlaggedInvocation): Promise<[PipelineData, Feed?]> {
  const requests = new EngineRequestBuilder(call.encoder);
  const { input, bytes } = invocation;
  if (input !== undefined && bytes !== undefined) throw new TypeError("give `input` or `bytes`, not both");
  let request: EngineRequest;
  if (typeof target !== "string") request = requests.evaluate(prepareClosure(call, requests, target), invocation.args);
  else {
    const found = await call.engineCall(requests.find(target));
    if (found.kind !== "Other")
      throw new NuError(`There is no command ${excerpt(target)}`, { code: "nu_evergreen::unknown_command" });
    request = requests.run(found.payload, invocation);
  }
  const items = bytes ? (toItemIterator(bytes) ?? Iterator.from(bytes as Iterable<unknown>)) : toItemIterator(input);
  if (!items) return [asPipelineData(await call.engineCall(requests.withInput(request, input)))];

  const feed = new Feed(call, items, bytes ? "Unknown" : "list");
  const answer = call.engineCall(requests.withStream(request, feed.stream.id, feed.stream.kind));
  void feed.pump();
  try {
    return [asPipelineData(await answer), feed];
  } catch (error) {
    feed.check();
    throw error;
  }
}

export async function invoke(call: Call, target: Target, invocation: FlaggedInvocation): Promise<Value> {
  const [answer, feed] = await send(call, target, invocation);
  const releaseReply = call.holdReply();
  try {
    return await collectValue(call, answer);
  } finally {
    releaseReply();
    feed?.check();
  }
}

export async function* invokeStreaming(
  call: Call,
  target: Target,
  invocation: FlaggedInvocation,
): AsyncGenerator<Value> {
  const [answer, feed] = await send(call, target, invocation);
  try {
    if (isList(answer)) yield* decodeItems(call, answer, ANY);
    else if (answer.stream) yield* readChunks(call, answer.stream);
    else if (answer.value) {
      const value = await collectValue(call, answer);
      for (const item of value instanceof Range ? value : value === null ? [] : [value]) {
        if (call.timeSlice.shouldYield) await call.timeSlice.yield();
        yield item;
      }
    }
  } finally {
    feed?.check();
  }
}
