/** Evaluates a closure for many items. The engine runs them one by one, but need not wait for us between them. */

import { EngineRequestBuilder, type Invocation } from "../../protocol/engine-calls.ts";
import type { Call } from "../../session/call.ts";
import { Notifier } from "../../session/notifier.ts";
import type { EngineCallResponse } from "../../session/pending-engine-calls.ts";
import type { Opaque, Value } from "../../value/value.ts";
import { asPipelineData, collectValue, decodeSingleValue } from "../io/input.ts";
import { prepareClosure } from "./invoke.ts";

const MOST_IN_FLIGHT = 512;
const MOST_BYTES_IN_FLIGHT = 8 * 1024 * 1024;

/**
 * What was sent cannot be taken back, after an error or an early end. So evaluations are sent ahead only while they
 * are answered within this time, and a slow closure runs just as often as it is read. So does one that gives a stream,
 * whose work has only begun when it is answered.
 */
const PROMPT_MS = 25;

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
  const [news, room] = [new Notifier(), new Notifier()];
  const { clock } = call.session;
  let limit = 1;
  let bytes = 0;
  let stopped = false;

  function start(item: T): void {
    const { args, input } = invocationFor(item);
    const request = requests.withInput(requests.evaluate(prepared, args), input);
    const evaluation: Evaluation<T> = { item, size: request.length, outcome: undefined };
    const sentAt = clock.now();
    const settle = (outcome: EngineCallResponse | Error): void => {
      evaluation.outcome = outcome;
      if ("stream" in outcome) limit = 1;
      else limit = clock.now() - sentAt < PROMPT_MS ? Math.min(limit + 1, MOST_IN_FLIGHT) : Math.max(limit - 2, 1);
      if (stopped) discard(evaluation);
      news.notify();
    };
    queue.push(evaluation);
    bytes += evaluation.size;
    call.queueEngineCall(request, settle);
  }

  function discard({ outcome }: Evaluation<T>): void {
    if (outcome && "stream" in outcome && outcome.stream) call.streams.drop(outcome.stream);
  }

  async function startAll(): Promise<void> {
    for await (const item of items) {
      while ((queue.length >= limit || bytes >= MOST_BYTES_IN_FLIGHT) && !stopped) await room.wait();
      if (stopped) return;
      start(item);
    }
  }

  let isAllSent = false;
  const sending = startAll();
  const sent = (): void => {
    isAllSent = true;
    news.notify();
  };
  sending.then(sent, sent);

  try {
    while (queue.length > 0 || !isAllSent) {
      const [next] = queue;
      if (!next?.outcome) {
        await news.wait();
        continue;
      }
      if (next.outcome instanceof Error) throw next.outcome;
      const answer = asPipelineData(next.outcome);
      yield [next.item, answer.stream ? await collectValue(call, answer) : decodeSingleValue(answer)];
      queue.shift();
      bytes -= next.size;
      room.notify();
    }
    // A failure of the items comes in its turn, after the results of those before it.
    await sending;
  } finally {
    stopped = true;
    room.notify();
    queue.forEach(discard);
  }
}
