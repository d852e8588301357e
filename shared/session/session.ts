import { type Cursor, NotUnderstood } from "../codec/cursor.ts";
import type { FrameNote, Framer } from "../codec/framer.ts";
import { tooLarge } from "../guard/limits.ts";
import { NOWHERE } from "../protocol/encode.ts";
import type { Gate } from "../protocol/gate.ts";
import {
  type CompletionRequest,
  enterItem,
  enterNumbered,
  INPUT_ITEM_DEPTH,
  type ListRun,
  type Run,
  readCompletionRequest,
  readHeader,
  readId,
  readListRun,
  readRun,
} from "../protocol/incoming.ts";
import { emptyReply, type Operation, readOperation } from "../protocol/operations.ts";
import { heartbeat, versionReply } from "../protocol/outgoing.ts";
import type { Dialect } from "../protocol/releases.ts";
import { checkNesting, readError } from "../protocol/tagged.ts";
import { NuError } from "../value/error.ts";
import { release } from "../value/handles.ts";
import { Arrival } from "./arrival.ts";
import { Call, type Exchange, type Pipeline } from "./call.ts";
import { Interrupts } from "./interrupts.ts";
import type { Outbox } from "./outbox.ts";
import { Staying } from "./staying.ts";
import { runningCall, startTask } from "./tasks.ts";

/** What a plugin does with the calls that it gets. Each method ends its call, or throws. */
export interface Service {
  readonly version: string;
  describe(call: Call): void;
  /** Whether this command can start on a list that is still arriving. */
  startsEarly(name: string): boolean;
  run(call: Call, run: Run, input: Pipeline): Promise<void>;
  complete(call: Call, request: CompletionRequest): Promise<void>;
  operate(call: Call, operation: Operation): Promise<void>;
}

export interface SessionOptions {
  readonly service: Service;
  readonly outbox: Outbox;
  readonly dialect: Dialect;
  readonly gate: Gate;
  readonly release: string;
  readonly warn: (message: string) => void;
  /** The engine has said Goodbye or gone, and the last call is over. */
  readonly onDone: () => void;
}

/** Routes the messages that follow the handshake to the calls and streams that they belong to. */
export class Session {
  private readonly options: SessionOptions;
  private readonly exchange: Exchange;
  private readonly warnedOf = new Set<string>();
  private leaving = false;
  /** Of the message that is coming in: its list, null if it is of no use before its end, or not yet looked at. */
  private arrival: Arrival | null | undefined;
  readonly interrupts: Interrupts;
  /** How many stream items have come in. */
  items = 0;

  constructor(options: SessionOptions) {
    const { outbox, dialect, gate, release } = options;
    let ids = 0;
    this.options = options;
    this.exchange = {
      outbox,
      dialect,
      gate,
      release,
      calls: new Set(),
      inbound: new Map(),
      outbound: new Map(),
      questions: new Map(),
      staying: new Staying(outbox, options.warn),
      nextId: () => ids++,
      onClosed: () => this.leaveIfIdle(),
    };
    this.interrupts = new Interrupts(this.exchange.calls);
  }

  get hasCalls(): boolean {
    return this.exchange.calls.size > 0;
  }

  /** Calls, streams and engine calls that are under way. */
  get open(): number {
    const { calls, inbound, outbound, questions } = this.exchange;
    return calls.size + inbound.size + outbound.size + questions.size;
  }

  /** Throws `NotUnderstood` where a known message is so malformed that there is nobody to answer. */
  receive(frame: Cursor, note: FrameNote): void {
    const { arrival, exchange } = this;
    const { inbound, outbound } = exchange;
    this.arrival = undefined;
    if (arrival) {
      finishArrival(arrival, frame, note);
      return;
    }
    const kind = frame.variant();
    switch (kind) {
      case "Data":
        this.items++;
        this.onData(frame, note);
        break;
      case "Ack":
        outbound.get(readId(frame))?.stream.acknowledged();
        break;
      case "End":
        inbound.get(readId(frame))?.end();
        break;
      case "Drop":
        this.onDrop(readId(frame));
        break;
      case "Call":
        this.onCall(enterNumbered(frame), frame, note);
        break;
      case "EngineCallResponse":
        this.onEngineAnswer(enterNumbered(frame), frame, note);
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

  /** Looks at the message that is coming in, and tells whether a call has work to do on it meanwhile. */
  preview(framer: Framer): boolean {
    const frame = framer.beginning;
    if (!frame) return false;
    if (this.arrival === undefined) {
      const early = readListRun(frame.fork());
      const arrival = early && this.options.service.startsEarly(early.run.name) && new Arrival(frame, early.count);
      if (arrival) this.start(new Call(this.exchange, early.id, early.run.name, early.run.head), early.run, arrival);
      this.arrival = arrival || null;
    }
    this.arrival?.advance(frame, framer.unbegun(INPUT_ITEM_DEPTH));
    return this.arrival !== null;
  }

  /** The input has ended: whatever waits on the engine fails, and the rest may finish. */
  hangUp(): void {
    const gone = new NuError("The input ended before it was complete", { code: "nu_evergreen::disconnected" });
    for (const stream of this.exchange.inbound.values()) stream.fail(gone);
    for (const { reject } of this.exchange.questions.values()) reject(gone);
    this.exchange.questions.clear();
    this.leave();
  }

  /** Fails the call that an exception from a callback belongs to, or else the only one, which would wait for ever. */
  failCulprit(thrown: unknown): boolean {
    const { calls } = this.exchange;
    const [first, other] = calls;
    const call = runningCall() ?? (other ? undefined : first);
    if (!call || !calls.has(call)) return false;
    call.fail(thrown);
    return true;
  }

  /** For a thread that is too busy to see the end of its input, or to run a timer. Writing fails if the shell is gone. */
  pulse(): void {
    const { outbox } = this.exchange;
    this.interrupts.settleDoubt();
    outbox.put(heartbeat());
    outbox.flush();
  }

  private leave(): void {
    this.leaving = true;
    this.leaveIfIdle();
  }

  private leaveIfIdle(): void {
    if (this.leaving && this.exchange.calls.size === 0) this.options.onDone();
  }

  private onCall(id: number, frame: Cursor, note: FrameNote): void {
    const { service } = this.options;
    let call: Call | undefined;
    try {
      if (note === "oversized") throw tooLarge("The input");
      const kind = frame.variant();
      if (kind === "Run") {
        const run = readRun(frame);
        call = new Call(this.exchange, id, run.name, run.head);
        this.start(call, run, undefined, note);
      } else if (kind === "GetCompletion") {
        const request = readCompletionRequest(frame);
        call = new Call(this.exchange, id, request.name, request.head);
        startTask(call, (started) => service.complete(started, request));
      } else if (kind === "CustomValueOp") {
        const operation = readOperation(frame);
        const { value, span, action } = operation;
        call = new Call(this.exchange, id, value.name, span);
        if (note === "deep" && "right" in action) checkNesting(action.right.fork());
        if (action.kind !== "drop") startTask(call, (started) => service.operate(started, operation));
        else {
          // At once, where no Ctrl-C can come between. Until it is answered, it holds off the idle stop.
          release(value.token === undefined ? [] : [value.token]);
          call.answer(emptyReply());
        }
      } else {
        call = new Call(this.exchange, id, kind, NOWHERE);
        if (kind === "Metadata") call.answer(versionReply(service.version));
        else if (kind === "Signature") service.describe(call);
        else throw new NotUnderstood(`the call \`${kind}\``);
      }
    } catch (error) {
      (call ?? new Call(this.exchange, id, "Call", NOWHERE)).fail(error);
    }
  }

  private start(call: Call, run: Run, arrival: Arrival | undefined, note: FrameNote = "plain"): void {
    const input = arrival ? { ...run.input, arrival } : call.open(run.input);
    if (note === "deep") checkRun(run);
    this.interrupts.callBegan();
    startTask(call, (started) => this.options.service.run(started, run, input));
  }

  private onDrop(id: number): void {
    const { outbound } = this.exchange;
    const { stream, call } = outbound.get(id) ?? {};
    call?.cancel();
    stream?.dropped();
    outbound.delete(id);
  }

  private onData(frame: Cursor, note: FrameNote): void {
    // Data still in flight after our Drop has no stream.
    const stream = this.exchange.inbound.get(enterNumbered(frame));
    if (!stream) return;
    try {
      if (note === "oversized") throw tooLarge("An item of the input");
      enterItem(frame);
      if (note === "deep") checkNesting(frame.fork());
      stream.push(frame);
    } catch (error) {
      stream.fail(error as Error);
    }
  }

  private onEngineAnswer(id: number, frame: Cursor, note: FrameNote): void {
    const question = this.exchange.questions.get(id);
    if (!question) return;
    this.exchange.questions.delete(id);
    try {
      if (note === "oversized") throw tooLarge("The engine's answer");
      const kind = frame.variant();
      if (kind === "Error") throw readError(frame);
      if (kind !== "PipelineData") {
        question.resolve({ kind: "Other", payload: frame });
        return;
      }
      const answer = question.call.open(readHeader(frame));
      if (note === "deep" && answer.value) checkNesting(answer.value.fork());
      question.resolve(answer);
    } catch (error) {
      question.reject(error as Error);
    }
  }

  /** A notice that we do not know needs no answer, and is no reason to stop working. */
  private warnOfUnknown(what: string): void {
    if (this.warnedOf.has(what) || this.warnedOf.size >= 16) return;
    this.warnedOf.add(what);
    this.options.warn(`Nushell ${this.options.release} sent the unknown ${what}; a newer plugin may know it`);
  }
}

function finishArrival(arrival: Arrival, frame: Cursor, note: FrameNote): void {
  try {
    if (note === "oversized") throw tooLarge("The input");
    if (note === "deep") checkRun((readListRun(frame.fork()) as ListRun).run);
    arrival.finish(frame);
  } catch (error) {
    arrival.fail(error as Error);
  }
}

function checkRun({ input, positional, flags }: Run): void {
  for (const value of [input.value, ...positional, ...[...flags.values()].map((flag) => flag.value)]) {
    if (value) checkNesting(value.fork());
  }
}
