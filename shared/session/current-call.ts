/** Tracks which call the running code belongs to, across `await` and callbacks. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Call } from "./call.ts";

/** `call` is cleared when its handler ends, since a timer or socket that it created may go on to serve other calls. */
const storage = new AsyncLocalStorage<{ call: Call | undefined }>();

export function findCurrentCall(): Call | undefined {
  return storage.getStore()?.call;
}

/** For API functions that take no context, such as `spawn`. Throws if no handler is running. */
export function currentCall(functionName: string): Call {
  const call = findCurrentCall();
  if (!call) throw new TypeError(`${functionName} must be called by a handler, before it ends`);
  return call;
}

export type Handler = (call: Call) => Promise<void>;

/** Runs a handler, and fails its call if it throws. For a cancelled call, `onDone` may come long after the reply. */
export function runHandler(call: Call, handler: Handler, onDone: () => void): void {
  const store: { call: Call | undefined } = { call };
  void storage.run(store, async () => {
    try {
      // Let the session first dispatch the other messages of the same read, one of which may be Ctrl-C.
      await undefined;
      call.timeSlice.start();
      await handler(call);
    } catch (error) {
      call.fail(error);
    }
    store.call = undefined;
    call.finishHandler();
    onDone();
  });
}
