/** Evaluates a closure for many items. Requests are pipelined, so the engine need not wait for us between them. */

import { EngineRequestBuilder, type Invocation } from "../../protocol/engine-calls.ts";
import type { Call } from "../../session/call.ts";
import { Notifier } from "../../session/notifier.ts";
import type { EngineCallResponse } from "../../session/pending-engine-calls.ts";
import { requireSynchronous } from "../../value/synchronous.ts";
import type { Opaque, Value } from "../../value/value.ts";
import { asPipelineData, collectValue, decodeSingleValue } from "../io/input.ts";
import { prepareClosure } from "./invoke.ts";

const MAX_IN_FLIGHT = 512;
const MAX_BYTES_IN_FLIGHT = 8 * 1024 * 1024;

/**
 * A request cannot be withdrawn after an error or an early end. So the window grows only while responses arrive within
 * this time, and a slow closure runs only for the results that are read. The same holds for a closure that returns a
 * stream, whose work has only begun when the response arrives.
 */
const FAST_RESPONSE_MS = 25;

interface Evaluation<T> {
  readonly item: T;
  readonly size: number;
  outcome: EngineCallResponse | Error | undefined;
}

export async function* evaluateEach<T>(
  call: Call,
  closure: Opaque,
  items: Iterable<T> | AsyncIterable<T>,
  invocationFor: (item: T) => Invocation,
): AsyncGenerator<[T, Value]> {
  const requests = new EngineRequestBuilder(call.encoder);
  const prepared = prepareClosure(call, requests, closure);
  const queue: Evaluation<T>[] = [];
  const [progress, capacity] = [new Notifier(), new Notifier()];
  const { clock } = call.session;
  let windowSize = 1;
  let bytesInFlight = 0;
  let isStopped = false;

  function start(item: T): void {
    const { args, input } = requireSynchronous("invocationFor", invocationFor(item));
    const request = requests.withInput(requests.evaluate(prepared, args), input);
    const evaluation: Evaluation<T> = { item, size: request.length, outcome: undefined };
    const sentAt = clock.now();
    const onResponse = (outcome: EngineCallResponse | Error): void => {
      evaluation.outcome = outcome;
      const isFast = clock.now() - sentAt < FAST_RESPONSE_MS;
      if ("stream" in outcome) windowSize = 1;
      else windowSize = isFast ? Math.min(windowSize + 1, MAX_IN_FLIGHT) : Math.max(windowSize - 2, 1);
      if (isStopped) discard(evaluation);
      progress.notify();
    };
    queue.push(evaluation);
    bytesInFlight += evaluation.size;
    call.queueEngineCall(request, onResponse);
  }

  function discard({ outcome }: Evaluation<T>): void {
    if (outcome && "stream" in outcome && outcome.stream) call.streams.drop(outcome.stream);
  }

  async function startAll(): Promise<void> {
    for await (const item of items) {
      while ((queue.length >= windowSize || bytesInFlight >= MAX_BYTES_IN_FLIGHT) && !isStopped) await capacity.wait();
      if (isStopped) return;
      start(item);
    }
  }

  let isAllSent = false;
  const sending = startAll();
  const onAllSent = (): void => {
    isAllSent = true;
    progress.notify();
  };
  sending.then(onAllSent, onAllSent);

  try {
    while (queue.length > 0 || !isAllSent) {
      const [next] = queue;
      if (!next?.outcome) {
        await progress.wait();
        continue;
      }
      if (next.outcome instanceof Error) throw next.outcome;
      const result = asPipelineData(next.outcome);
      yield [next.item, result.stream ? await collectValue(call, result) : decodeSingleValue(result)];
      queue.shift();
      bytesInFlight -= next.size;
      capacity.notify();
    }
    // If iterating over `items` threw, that error comes after the results of the earlier items.
    await sending;
  } finally {
    isStopped = true;
    capacity.notify();
    queue.forEach(discard);
  }
}
