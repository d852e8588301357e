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
import { describeThrown, type NuError, type Span } from "../value/error.ts";
import { ANY } from "../value/type.ts";
import type { KeepAlive } from "./keep-alive.ts";
import type { EngineCallResponse, PendingEngineCalls, ResponseCallback } from "./pending-engine-calls.ts";
import type { StreamWriter } from "./stream-writer.ts";
import { CallStreams, type StreamTable } from "./streams.ts";
import { type OutputBuffer, TimeSlice } from "./time-slice.ts";
import { type ErrorContext, toUserError } from "./user-error.ts";
import type { StreamContext } from "./write-batcher.ts";

/** What the calls of one session share. */
export interface SessionContext extends StreamContext, Pick<ErrorContext, "release" | "backtrace"> {
  /** The version in the engine's greeting, which a plugin must match. */
  readonly version: string;
  readonly dialect: Dialect;
  readonly backlog: OutputBuffer;
  readonly streams: StreamTable;
  readonly engineCalls: PendingEngineCalls;
  readonly keepAlive: KeepAlive;
  /** Tells the plugin's author of a likely slip. Users hear none of that. */
  readonly warnAuthor?: ((message: string) => void) | undefined;
  readonly onCallEnd: (call: Call) => void;
}

function usedTooLate(what: string): Error {
  return new Error(`${what} was used after its call had ended. Each call has its own, which cannot be kept for later`);
}

/** One call from the engine. However it ends, the engine gets exactly one reply. */
export class Call {
  readonly session: SessionContext;
  readonly id: number;
  readonly name: string;
  readonly head: Span;
  readonly encoder: ValueEncoder;
  readonly streams: CallStreams;
  readonly timeSlice: TimeSlice;
  private readonly argumentSpans = new Map<string, Span>();
  private parameters: ErrorContext["parameters"];
  private errorHint: string | undefined;
  private cancelled = false;
  private ended = false;
  private isHandlerDone = false;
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
    this.timeSlice = new TimeSlice(session.clock, session.backlog, this.streams);
  }

  /** Whether the engine has been told that the call is over. Its handler may still be running. */
  get hasEnded(): boolean {
    return this.ended;
  }

  /** Whether the call was ended early: by an error, by Ctrl-C, or because the engine dropped its output stream. */
  get isCancelled(): boolean {
    return this.cancelled;
  }

  /** Whether the wait for a stream's first item is paused, by `holdReply` or by an engine call that is pending. */
  get isReplyHeld(): boolean {
    return this.replyHolds > 0 || this.session.engineCalls.hasPending(this.streams);
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.cancelled) this.controller.abort(CALL_ENDED);
    return this.controller.signal;
  }

  /** Cheaper than `signal`, and never runs code in the middle of a handler's `checkpoint()`. */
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

  /** Called when the handler has returned or thrown, which for a cancelled call may be long after the reply. */
  finishHandler(): void {
    this.isHandlerDone = true;
    this.releaseHandles();
  }

  toUserError(thrown: unknown, value?: Cursor): NuError {
    const { release, backtrace } = this.session;
    const { name: command, argumentSpans: spans, parameters, errorHint: hint } = this;
    return toUserError(thrown, { command, release, backtrace, spans, parameters, hint, value });
  }

  /** Sends the one reply, in pieces, and ends the call. */
  reply(...pieces: readonly Writer[]): void {
    if (this.ended) return;
    this.prepareEnd();
    this.writeReply(pieces);
    this.end();
  }

  answerValue(value: Writer, metadata: Uint8Array | undefined): void {
    const tokens = this.session.validator.value(value);
    this.session.validator.metadata(metadata);
    if (!this.ended) this.session.handles.retain(tokens);
    this.reply(...valueReply(value, metadata));
  }

  /** Replies with a stream. The call goes on until `end` or `fail`. */
  answerStream(kind: StreamKind, metadata: Uint8Array | undefined): StreamWriter {
    this.session.validator.metadata(metadata);
    const output = this.streams.openOutput(kind);
    output.onCancel = () => this.cancel();
    this.writeReply([streamReply(output.id, kind, this.head, metadata)]);
    return output;
  }

  fail(thrown: unknown): void {
    if (this.ended) return;
    this.prepareEnd();
    // This call is not over, so that came from another.
    this.sendError(this.streams.output, thrown === CALL_ENDED ? usedTooLate("an `engine`, input or `signal`") : thrown);
    this.cancel();
  }

  /** Sends an error as an item of that stream, or with none as the reply. */
  sendError(stream: StreamWriter | undefined, thrown: unknown): void {
    try {
      this.writeError(stream, this.toUserError(thrown));
    } catch (unfit) {
      // The error itself may be too large, or throw when it is read. The engine must still get its reply.
      const reason = describeThrown(unfit).slice(0, 200);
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

  /** At the call's end, and again at its handler's, which may make one after that. */
  releaseHandles(): void {
    this.session.handles.release(this.encoder.handleTokens.splice(0));
  }

  /** Makes an engine call. */
  engineCall(request: Writer): Promise<EngineCallResponse> {
    return new Promise((resolve, reject) => {
      this.queueEngineCall(request, (outcome) => (outcome instanceof Error ? reject(outcome) : resolve(outcome)));
      this.session.batcher.flush();
    });
  }

  queueEngineCall(request: Writer, onAnswer: ResponseCallback): void {
    // The engine would disconnect on one that names a finished call.
    if (this.ended) onAnswer(this.isHandlerDone ? usedTooLate(`the \`engine\` of \`${this.name}\``) : CALL_ENDED);
    else this.session.engineCalls.send(this.id, request, this.streams, onAnswer);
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
    this.streams.endEngineInputs((feed) => this.sendError(feed, CALL_ENDED));
  }

  private writeError(output: StreamWriter | undefined, error: NuError): void {
    const { encoder, head } = this;
    // Once a stream has begun, the engine ignores an Error response.
    if (!output) this.writeReply([writeError(errorReplyPrefix(), error, head)]);
    else if (output.kind === "list") output.send(encoder.value(error, ANY));
    else output.send(writeError(failedChunkPrefix(), error, head));
  }

  private writeReply(pieces: readonly Writer[]): void {
    const { batcher: outbox } = this.session;
    outbox.send(replyPrefix(this.id));
    for (const piece of pieces) outbox.send(piece);
  }
}
