/** Tells which call the code that is running works for, across any `await` or callback. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Call } from "./call.ts";

/** The call is let go when its handler ends, since what that started may live on to serve others. */
const tasks = new AsyncLocalStorage<{ call: Call | undefined }>();

export function findCurrentCall(): Call | undefined {
  return tasks.getStore()?.call;
}

/** For the functions that an author calls without a context. */
export function currentCall(who: string): Call {
  const call = findCurrentCall();
  if (!call) throw new Error(`${who} must be called by a handler, before it ends`);
  return call;
}

/** Resolves when the work is over, which for a call that was cancelled may be long after its reply. */
export function runHandler(call: Call, work: () => Promise<void>): Promise<void> {
  const task: { call: Call | undefined } = { call };
  return tasks.run(task, async () => {
    try {
      // The other messages of this read are routed first.
      await undefined;
      call.timeSlice.start();
      await work();
    } catch (error) {
      call.fail(error);
    }
    task.call = undefined;
    call.finishHandler();
  });
}
