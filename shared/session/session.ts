import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { tooLarge } from "../guard/limits.ts";
import { type CustomValueOp, emptyReply, readCustomValueOp } from "../protocol/custom-value-ops.ts";
import { setHandleStore } from "../protocol/handle-store.ts";
import {
  type CompletionRequest,
  enterWithId,
  type RunCall,
  readCompletionRequest,
  readId,
  readRun,
} from "../protocol/incoming.ts";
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

/** What a plugin does with the calls that it gets. Each method ends its call, or throws. */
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
  /** The engine has said Goodbye or gone, and the last call has wound up. It may run more than once. */
  readonly onDone: () => void;
}

function disconnected(): NuError {
  return new NuError("The input ended before it was complete", { code: "nu_evergreen::disconnected" });
}

/** Routes the messages that follow the handshake to the calls and streams that they belong to. */
export class Session {
  readonly interrupts: Interrupts;
  private readonly options: SessionOptions;
  private readonly parts: SessionContext;
  private readonly calls = new Set<Call>();
  private readonly warnedOf = new Set<string>();
  private readonly handlers = new RunningHandlers(() => this.leaveIfDone());
  private leaving = false;

  constructor(options: SessionOptions) {
    const { batcher: outbox, warn } = options;
    this.options = options;
    this.interrupts = new Interrupts(this.calls);
    const keepAlive = new KeepAlive(outbox);
    const handles = new HandleTable({
      onUsageChange: (isInUse) => keepAlive.setHasHandles(isInUse),
      onDropError: ({ name }, error) => warn(`dropping a ${name} failed: ${describeThrown(error)}`),
    });
    setHandleStore(handles);
    this.parts = {
      ...options,
      streams: new StreamTable({ ...options, handles }),
      engineCalls: new PendingEngineCalls(outbox, handles),
      keepAlive,
      handles,
      onCallEnd: (call) => {
        this.calls.delete(call);
        this.handlers.onCallEnd(call);
        this.leaveIfDone();
      },
    };
  }

  get hasCalls(): boolean {
    return this.calls.size > 0;
  }

  /** Whether none of the author's code is still to run. */
  get isIdle(): boolean {
    return !this.hasCalls && this.handlers.areAllDone && !this.parts.handles.isDropping;
  }

  /** Calls, streams and engine calls that are under way. */
  get openCount(): number {
    const { streams, engineCalls: questions } = this.parts;
    return this.calls.size + streams.inbound.size + streams.outbound.size + questions.byId.size;
  }

  /** Throws `NotUnderstood` where a known message is so malformed that there is nobody to answer. */
  receive(frame: Cursor, isOversized: boolean): void {
    const { streams, engineCalls: questions } = this.parts;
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
        questions.receive(frame, isOversized);
        break;
      case "Signal": {
        const signal = frame.variant();
        if (signal === "Interrupt") this.interrupts.interrupt();
        else if (signal === "Reset") this.interrupts.reset();
        else this.warnOfUnknown(`signal \`${signal}\``);
        break;
      }
      case "Goodbye":
        this.leave();
        break;
      default:
        this.warnOfUnknown(`message \`${kind}\``);
    }
  }

  /** The input has ended: whatever waits on the engine fails, and the rest may finish. */
  onInputEnd(): void {
    const gone = disconnected();
    for (const stream of this.parts.streams.inbound.values()) stream.fail(gone);
    this.parts.engineCalls.failAll(gone);
    this.leave();
  }

  /** Ends the calls that have outlived the connection, so that their signals fire and their programs end. */
  cancelAllCalls(): void {
    for (const call of [...this.calls]) call.fail(disconnected());
    this.leave();
  }

  /** Fails the call that an exception from a callback belongs to, or else the only one, which would wait for ever. */
  failResponsibleCall(thrown: unknown): boolean {
    const [first, other] = this.calls;
    const call = findCurrentCall() ?? (other ? undefined : first);
    if (!call || call.hasEnded) return false;
    call.fail(thrown);
    return true;
  }

  private leave(): void {
    this.leaving = true;
    this.leaveIfDone();
  }

  private leaveIfDone(): void {
    if (!this.leaving || this.hasCalls || this.handlers.isAnyCleaningUp) return;
    // A `drop` callback that never finishes cannot keep the process alive: the end of the input starts a timeout.
    const dropping = this.parts.handles.dropAll();
    if (dropping) void dropping.then(this.options.onDone);
    else this.options.onDone();
  }

  private newCall(id: number, name: string, head: Span): Call {
    const call = new Call(this.parts, id, name, head);
    this.calls.add(call);
    return call;
  }

  private onCall(id: number, frame: Cursor, isOversized: boolean): void {
    const { service } = this.options;
    let call: Call | undefined;
    try {
      if (isOversized) throw tooLarge("The input");
      const kind = frame.variant();
      if (kind === "Run") {
        const run = readRun(frame);
        call = this.newCall(id, run.name, run.head);
        const input = call.streams.receive(run.input);
        this.interrupts.onCommandStart(call);
        this.handlers.start(call, (started) => service.run(started, run, input));
      } else if (kind === "GetCompletion") {
        const request = readCompletionRequest(frame);
        this.handlers.start(this.newCall(id, request.name, request.head), (started) =>
          service.complete(started, request),
        );
      } else if (kind === "CustomValueOp") {
        const operation = readCustomValueOp(frame);
        const { value, span, action } = operation;
        call = this.newCall(id, value.name, span);
        if (action.kind !== "drop")
          this.handlers.start(call, (started) => service.runCustomValueOp(started, operation));
        else {
          // At once, where no Ctrl-C can come between. Until it is answered, it holds off the idle stop.
          if (value.token !== undefined) this.parts.handles.release([value.token]);
          call.reply(emptyReply());
        }
      } else {
        call = this.newCall(id, kind, ZERO_SPAN);
        if (kind === "Metadata") call.reply(versionReply(service.version));
        else if (kind === "Signature") service.sendSignatures(call);
        else throw new DecodeError(`the call \`${kind}\``);
      }
    } catch (error) {
      (call ?? this.newCall(id, "Call", ZERO_SPAN)).fail(error);
    }
  }

  /** A notice that we do not know needs no answer, and is no reason to stop working. */
  private warnOfUnknown(what: string): void {
    if (this.warnedOf.has(what) || this.warnedOf.size >= 16) return;
    this.warnedOf.add(what);
    this.options.warn(`Nushell ${this.options.release} sent the unknown ${what}; a newer plugin may know it`);
  }
}
