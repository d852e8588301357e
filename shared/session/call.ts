import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { CALL_ENDED } from "../guard/checkpoint.ts";
import { ValueEncoder } from "../protocol/encode.ts";
import { writeError } from "../protocol/errors.ts";
import {
  errorReplyPrefix,
  failedChunkPrefix,
  replyPrefix,
  type StreamKind,
  streamReply,
  valueReply,
} from "../protocol/outgoing.ts";
import type { Dialect } from "../protocol/releases.ts";
import type { Coercion } from "../value/coercion.ts";
import { describeThrown, type NuError, type Span } from "../value/error.ts";
import { ANY } from "../value/type.ts";
import type { KeepAlive } from "./keep-alive.ts";
import type { EngineCallResponse, PendingEngineCalls, ResponseCallback } from "./pending-engine-calls.ts";
import type { StreamWriter } from "./stream-writer.ts";
import { CallStreams, type StreamTable } from "./streams.ts";
import { type OutputBuffer, TimeSlice } from "./time-slice.ts";
import { type ErrorContext, toUserError } from "./user-error.ts";
import type { StreamContext } from "./write-batcher.ts";

/** The state and services that all calls of one session share. */
export interface SessionContext extends StreamContext, Pick<ErrorContext, "release" | "backtrace"> {
  /** The version in the engine's Hello, which a plugin must match. */
  readonly version: string;
  readonly dialect: Dialect;
  readonly outputBuffer: OutputBuffer;
  readonly streams: StreamTable;
  readonly engineCalls: PendingEngineCalls;
  readonly keepAlive: KeepAlive;
  /** Warns the plugin author of a likely mistake. It is set only during development, so users never see these. */
  readonly warnAuthor?: ((message: string) => void) | undefined;
  readonly onCallEnd: (call: Call) => void;
}

function usedAfterEndError(what: string): Error {
  return new TypeError(
    `${what} was used after its call had ended. It is valid only during the call that it was passed to`,
  );
}

/** One call from the engine, with its streams and cancellation state. However it ends, it sends exactly one reply. */
export class Call {
  readonly session: SessionContext;
  readonly id: number;
  readonly name: string;
  readonly head: Span;
  readonly encoder: ValueEncoder;
  readonly streams: CallStreams;
  readonly timeSlice: TimeSlice;
  /** Set if the declared type hid the kind of the input item that the handler read last, which it may yield again. */
  itemCoercion: Coercion | undefined;
  private readonly argumentSpans = new Map<string, Span>();
  private parameters: ErrorContext["parameters"];
  private errorHint: string | undefined;
  private cancelled = false;
  private ended = false;
  private handlerState: "not started" | "running" | "done" = "not started";
  private beforeEnd: Set<() => void> | undefined;
  private replyHolds = 0;
  private controller: AbortController | undefined;
  private cancellation: PromiseWithResolvers<void> | undefined;

  constructor(session: SessionContext, id: number, name: string, head: Span) {
    this.session = session;
    this.id = id;
    this.name = name;
    this.head = head;
    this.encoder = new ValueEncoder(head, session.dialect, session.validator);
    this.streams = new CallStreams(session.streams);
    this.timeSlice = new TimeSlice(session.clock, session.outputBuffer, this.streams);
  }

  /** Whether the engine has been told that the call is over. Its handler may still be running. */
  get hasEnded(): boolean {
    return this.ended;
  }

  /** Whether the call was ended early: by an error, by Ctrl-C, or because the engine dropped its output stream. */
  get isCancelled(): boolean {
    return this.cancelled;
  }

  get isHandlerRunning(): boolean {
    return this.handlerState === "running";
  }

  /** Whether the wait for a stream's first item is paused, by `holdReply` or by an engine call that is pending. */
  get isReplyHeld(): boolean {
    return this.replyHolds > 0 || this.session.engineCalls.hasPending(this.streams);
  }

  /** Aborted when the call is cancelled. It is created on first use, since most handlers never read it. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.cancelled) this.controller.abort(CALL_ENDED);
    return this.controller.signal;
  }

  /** Resolves on cancellation. It is cheaper than `signal`, whose listeners would also run inside `checkpoint()`. */
  whenCancelled(): Promise<void> {
    this.cancellation ??= Promise.withResolvers();
    if (this.cancelled) this.cancellation.resolve();
    return this.cancellation.promise;
  }

  /** Tells the call which parameters its command has, so that an error can point at an argument by name. */
  setParameters(parameters: ErrorContext["parameters"]): void {
    this.parameters = parameters;
  }

  /** Records where the user wrote an argument. `key` is its name in the handler's `args`. */
  setArgumentSpan(key: string, span: Span): void {
    this.argumentSpans.set(key, span);
  }

  hasArgument(key: string): boolean {
    return this.argumentSpans.has(key);
  }

  /** Sets help text to add to any later error from the engine, for a cause that the engine cannot know of. */
  setErrorHint(hint: string): void {
    this.errorHint = hint;
  }

  /** Runs `callback` once, just before the engine learns that the call is over. Returns a function that removes it. */
  onBeforeEnd(callback: () => void): () => void {
    this.beforeEnd ??= new Set();
    this.beforeEnd.add(callback);
    return () => void this.beforeEnd?.delete(callback);
  }

  /** Pauses the timeout that sends a stream's reply ahead of its first item. Call the result, once, to resume it. */
  holdReply(): () => void {
    this.replyHolds++;
    return () => void this.replyHolds--;
  }

  startHandler(): void {
    this.handlerState = "running";
  }

  /** Called when the handler has returned or thrown, which for a cancelled call may be long after the reply. */
  finishHandler(): void {
    this.handlerState = "done";
    this.releaseHandles();
  }

  /** `value` is the input that was being processed, at which the error points unless it names another place. */
  toUserError(thrown: unknown, value?: Cursor): NuError {
    const { release, backtrace } = this.session;
    const { name: command, argumentSpans: spans, parameters, errorHint: hint } = this;
    return toUserError(thrown, { command, release, backtrace, spans, parameters, hint, value });
  }

  /** Sends the reply, which is the concatenation of `parts`, and ends the call. */
  reply(...parts: readonly Writer[]): void {
    if (this.ended) return;
    this.prepareEnd();
    this.session.batcher.sendNow([replyPrefix(this.id), ...parts]);
    this.end();
  }

  replyWithValue(value: Writer, metadata: Uint8Array | undefined): void {
    const tokens = this.session.validator.value(value);
    this.session.validator.metadata(metadata);
    if (!this.ended) this.session.handles.retain(tokens);
    this.reply(...valueReply(value, metadata));
  }

  /** Replies with a stream. The call stays open until `end` or `fail`. */
  replyWithStream(kind: StreamKind, metadata: Uint8Array | undefined): StreamWriter {
    this.session.validator.metadata(metadata);
    const output = this.streams.openOutput(kind);
    output.onCancel = () => this.cancel();
    this.queueReply(streamReply(output.id, kind, this.head, metadata));
    return output;
  }

  /** Reports an error to the engine and cancels the call. Does nothing if the call has already ended. */
  fail(thrown: unknown): void {
    if (this.ended) return;
    this.prepareEnd();
    // This call is still open, so `CALL_ENDED` means that the handler used something from an earlier, finished call.
    this.sendError(
      this.streams.output,
      thrown === CALL_ENDED ? usedAfterEndError("an `engine`, input or `signal`") : thrown,
    );
    this.cancel();
  }

  /** Sends an error as an item of `stream`, or as the call's reply if there is no stream. */
  sendError(stream: StreamWriter | undefined, thrown: unknown): void {
    try {
      this.writeError(stream, this.toUserError(thrown));
    } catch (sendFailure) {
      // The error may be too large to send, or throw when it is read. The engine must still get its reply.
      const reason = describeThrown(sendFailure).slice(0, 200);
      this.writeError(stream, this.toUserError(new TypeError(`its error cannot be sent: ${reason}`)));
    }
  }

  end(): void {
    if (this.ended) return;
    this.prepareEnd();
    this.ended = true;
    this.timeSlice.end();
    this.streams.close();
    this.releaseHandles();
    this.session.batcher.flush();
    this.session.onCallEnd(this);
  }

  /** Releases the handles that this call wrote. A handler that outlives its call may write more, so this runs again. */
  releaseHandles(): void {
    const { handleTokens } = this.encoder;
    if (handleTokens.length > 0) this.session.handles.release(handleTokens.splice(0));
  }

  /** Sends an engine call immediately, and resolves with its response. */
  engineCall(request: Writer): Promise<EngineCallResponse> {
    return new Promise((resolve, reject) => {
      this.queueEngineCall(request, (outcome) => (outcome instanceof Error ? reject(outcome) : resolve(outcome)));
      this.session.batcher.flush();
    });
  }

  /** Adds an engine call to the current batch of writes, without flushing it. */
  queueEngineCall(request: Writer, onResponse: ResponseCallback): void {
    // The engine drops the connection if an engine call refers to a finished call.
    if (this.ended)
      onResponse(this.handlerState === "done" ? usedAfterEndError(`the \`engine\` of \`${this.name}\``) : CALL_ENDED);
    else this.session.engineCalls.send(this.id, request, this.streams, onResponse);
  }

  /** Ends the call and tells its handler to stop. */
  private cancel(): void {
    this.cancelled = true;
    this.end();
    this.controller?.abort(CALL_ENDED);
    this.cancellation?.resolve();
    this.session.engineCalls.abandon(this.streams, CALL_ENDED);
  }

  private prepareEnd(): void {
    const { beforeEnd } = this;
    this.beforeEnd = undefined;
    if (beforeEnd) for (const callback of beforeEnd) callback();
    this.streams.endEngineInputs((stream) => this.sendError(stream, CALL_ENDED));
  }

  private writeError(output: StreamWriter | undefined, error: NuError): void {
    const { encoder, head } = this;
    // Once a stream has begun, the engine ignores an Error response.
    if (!output) this.queueReply(writeError(errorReplyPrefix(), error, head));
    else if (output.kind === "list") output.send(encoder.value(error, ANY));
    else output.send(writeError(failedChunkPrefix(), error, head));
  }

  private queueReply(reply: Writer): void {
    const { batcher } = this.session;
    batcher.send(replyPrefix(this.id));
    batcher.send(reply);
  }
}
