/**
 * `session/` is the protocol's state machine. It has no I/O or clock of its own, and knows nothing about commands.
 *
 * `Connection` performs the handshake and creates a `Session`, which dispatches each later message. Every call from the
 * engine becomes a `Call`, which is passed to the `Service` and owns its reply, streams and cancellation. All output
 * goes through one `WriteBatcher`.
 */

import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { sizeLimitError } from "../guard/limits.ts";
import { type CompletionRequest, readCompletionRequest } from "../protocol/completion.ts";
import { type CustomValueOp, emptyReply, readCustomValueOp } from "../protocol/custom-value-ops.ts";
import { setHandleStore } from "../protocol/handle-store.ts";
import { enterWithId, type RunCall, readId, readRun } from "../protocol/incoming.ts";
import { versionReply } from "../protocol/outgoing.ts";
import { describeThrown, NuError, type Span, ZERO_SPAN } from "../value/error.ts";
import { Call, type SessionContext } from "./call.ts";
import { findCurrentCall } from "./current-call.ts";
import { HandleTable } from "./handle-table.ts";
import { Interrupts } from "./interrupts.ts";
import { KeepAlive } from "./keep-alive.ts";
import { PendingEngineCalls } from "./pending-engine-calls.ts";
import { RunningHandlers } from "./running-handlers.ts";
import { type PipelineData, StreamTable } from "./streams.ts";

/** The plugin's side of each kind of call. Every method must end its call or throw. */
export interface Service {
  readonly version: string;
  sendSignatures(call: Call): void;
  run(call: Call, run: RunCall, input: PipelineData): Promise<void>;
  complete(call: Call, request: CompletionRequest): Promise<void>;
  runCustomValueOp(call: Call, operation: CustomValueOp): Promise<void>;
}

export interface SessionOptions
  extends Omit<SessionContext, "streams" | "engineCalls" | "keepAlive" | "handles" | "onCallEnd"> {
  readonly service: Service;
  readonly warn: (message: string) => void;
  /** Called when the engine has sent Goodbye or gone, and all cleanup has finished. It may be called more than once. */
  readonly onDone: () => void;
}

/** Bounds the warnings, and their memory, if the engine sends endless kinds of unknown message. */
const MAX_UNKNOWN_WARNINGS = 16;

function disconnectedError(): NuError {
  return new NuError("The input ended before it was complete", { code: "nu_evergreen::disconnected" });
}

/** Routes the messages that follow the handshake to the calls and streams that they belong to. */
export class Session {
  readonly interrupts: Interrupts;
  private readonly options: SessionOptions;
  private readonly context: SessionContext;
  private readonly calls = new Set<Call>();
  private readonly reportedUnknowns = new Set<string>();
  private readonly handlers = new RunningHandlers(() => this.finishIfDone());
  private isShuttingDown = false;

  constructor(options: SessionOptions) {
    const { batcher, warn } = options;
    this.options = options;
    this.interrupts = new Interrupts(this.calls);
    const keepAlive = new KeepAlive(batcher);
    const handles = new HandleTable({
      onUsageChange: (isInUse) => keepAlive.setHasHandles(isInUse),
      onDropError: ({ name }, error) => warn(`dropping a ${name} failed: ${describeThrown(error)}`),
    });
    setHandleStore(handles);
    this.context = {
      ...options,
      streams: new StreamTable({ ...options, handles }),
      engineCalls: new PendingEngineCalls(batcher, handles),
      keepAlive,
      handles,
      onCallEnd: (call) => {
        this.calls.delete(call);
        this.handlers.onCallEnd(call);
        this.finishIfDone();
      },
    };
  }

  get hasCalls(): boolean {
    return this.calls.size > 0;
  }

  /** Whether no handler or `drop` callback of the plugin author's is still running. */
  get isIdle(): boolean {
    return !this.hasCalls && this.handlers.areAllDone && !this.context.handles.isDropping;
  }

  /** The number of open calls, streams and engine calls. Tests use it to detect leaks. */
  get openCount(): number {
    const { streams, engineCalls } = this.context;
    return this.calls.size + streams.inbound.size + streams.outbound.size + engineCalls.byId.size;
  }

  /** Dispatches one message. Throws `DecodeError` if it is too malformed to tell which call should get the error. */
  receive(frame: Cursor, isOversized: boolean): void {
    const { streams, engineCalls } = this.context;
    const kind = frame.variant();
    switch (kind) {
      case "Data":
        streams.receiveData(frame, isOversized);
        break;
      case "Ack":
        streams.outbound.get(readId(frame))?.receiveAck();
        break;
      case "End":
        streams.inbound.get(readId(frame))?.end();
        break;
      case "Drop":
        streams.outbound.get(readId(frame))?.receiveDrop();
        break;
      case "Call":
        this.onCall(enterWithId(frame), frame, isOversized);
        break;
      case "EngineCallResponse":
        engineCalls.receive(frame, isOversized);
        break;
      case "Signal": {
        const signal = frame.variant();
        if (signal === "Interrupt") this.interrupts.interrupt();
        else if (signal === "Reset") this.interrupts.reset();
        else this.warnAboutUnknown(`signal \`${signal}\``);
        break;
      }
      case "Goodbye":
        this.shutDown();
        break;
      default:
        this.warnAboutUnknown(`message \`${kind}\``);
    }
  }

  /** Fails everything that is waiting for the engine. Calls that need nothing more from it may finish. */
  onInputEnd(): void {
    const error = disconnectedError();
    for (const stream of this.context.streams.inbound.values()) stream.fail(error);
    this.context.engineCalls.failAll(error);
    this.shutDown();
  }

  /** Cancels the calls that have outlived the connection, so that their signals fire and their child processes end. */
  cancelAllCalls(): void {
    for (const call of [...this.calls]) call.fail(disconnectedError());
    this.shutDown();
  }

  /**
   * Handles an uncaught exception by failing the call whose callback threw it. If that is unknown and only one call is
   * open, fails that one, which might otherwise wait for ever. Returns whether a call was failed.
   */
  failResponsibleCall(thrown: unknown): boolean {
    const [first, other] = this.calls;
    const call = findCurrentCall() ?? (other ? undefined : first);
    if (!call || call.hasEnded) return false;
    call.fail(thrown);
    return true;
  }

  private shutDown(): void {
    this.isShuttingDown = true;
    this.finishIfDone();
  }

  private finishIfDone(): void {
    if (!this.isShuttingDown || this.hasCalls || this.handlers.isAnyCleaningUp) return;
    // A `drop` callback that never finishes cannot keep the process alive: the end of the input starts a timeout.
    const dropping = this.context.handles.dropAll();
    if (dropping) void dropping.then(this.options.onDone);
    else this.options.onDone();
  }

  private createCall(id: number, name: string, head: Span): Call {
    const call = new Call(this.context, id, name, head);
    this.calls.add(call);
    return call;
  }

  private onCall(id: number, frame: Cursor, isOversized: boolean): void {
    const { service } = this.options;
    let call: Call | undefined;
    try {
      if (isOversized) throw sizeLimitError("The input");
      const kind = frame.variant();
      if (kind === "Run") {
        const run = readRun(frame);
        call = this.createCall(id, run.name, run.head);
        const input = call.streams.receive(run.input);
        this.interrupts.onCommandStart(call);
        this.handlers.start(call, (started) => service.run(started, run, input));
      } else if (kind === "GetCompletion") {
        const request = readCompletionRequest(frame);
        this.handlers.start(this.createCall(id, request.name, request.head), (started) =>
          service.complete(started, request),
        );
      } else if (kind === "CustomValueOp") {
        const operation = readCustomValueOp(frame);
        const { value, span, action } = operation;
        call = this.createCall(id, value.name, span);
        if (action.kind !== "drop")
          this.handlers.start(call, (started) => service.runCustomValueOp(started, operation));
        else {
          // Release synchronously, so that Ctrl-C cannot skip it. An unanswered call would also keep Nushell from
          // stopping the idle plugin.
          if (value.token !== undefined) this.context.handles.release([value.token]);
          call.reply(emptyReply());
        }
      } else {
        call = this.createCall(id, kind, ZERO_SPAN);
        if (kind === "Metadata") call.reply(versionReply(service.version));
        else if (kind === "Signature") service.sendSignatures(call);
        else throw new DecodeError(`the call \`${kind}\``);
      }
    } catch (error) {
      (call ?? this.createCall(id, "Call", ZERO_SPAN)).fail(error);
    }
  }

  /** An unknown message other than a call needs no reply, so the session warns once and carries on. */
  private warnAboutUnknown(what: string): void {
    if (this.reportedUnknowns.has(what) || this.reportedUnknowns.size >= MAX_UNKNOWN_WARNINGS) return;
    this.reportedUnknowns.add(what);
    this.options.warn(
      `Nushell ${this.options.release} sent the unknown ${what}; a newer version of the plugin may support it`,
    );
  }
}
