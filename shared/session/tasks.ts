/** Tells which call the code that is running works for, across any `await` or callback. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Call } from "./call.ts";

/** The call is let go when its handler ends, since what that started may live on to serve others. */
const tasks = new AsyncLocalStorage<{ call: Call | undefined }>();

let unfinished = 0;
let afterLast = (): void => undefined;

export function afterTasks(then: () => void): void {
  afterLast = then;
}

/** A handler may outlive its call, if that was cancelled. */
export function hasTasks(): boolean {
  return unfinished > 0;
}

export function runningCall(): Call | undefined {
  return tasks.getStore()?.call;
}

/** For the functions that an author calls without a context. */
export function currentCall(who: string): Call {
  const call = runningCall();
  if (!call) throw new Error(`${who} must be called by a handler, before it ends`);
  return call;
}

/** The work starts after the messages in hand are routed and the next read is under way. */
export function startTask(call: Call, work: (call: Call) => Promise<void>): void {
  const task: { call: Call | undefined } = { call };
  unfinished++;
  tasks.run(task, async () => {
    try {
      await undefined;
      call.resume();
      await work(call);
    } catch (error) {
      call.fail(error);
    }
    task.call = undefined;
    call.releaseHandles();
    if (--unfinished === 0) afterLast();
  });
}
