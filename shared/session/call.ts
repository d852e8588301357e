import { Cancelled } from "../guard/checkpoint.ts";
import type { NuError, Span } from "../value/error.ts";
import { ANY } from "../value/type.ts";
import type { Cursor } from "../wire/cursor.ts";
import { ValueEncoder } from "../wire/encode.ts";
import { engineCallOpening } from "../wire/engine-calls.ts";
import type { Gate } from "../wire/gate.ts";
import type { Header } from "../wire/incoming.ts";
import {
  errorReplyOpening,
  failedChunkOpening,
  keepAliveOption,
  replyOpening,
  type StreamKind,
  streamReply,
  valueReply,
} from "../wire/outgoing.ts";
import type { Dialect } from "../wire/releases.ts";
import type { Writer } from "../wire/writer.ts";
import { describeThrown } from "./backtrace.ts";
import { blame } from "./blame.ts";
import type { Outbox } from "./outbox.ts";
import { Inbound, Outbound } from "./streams.ts";

export interface Pipeline extends Header {
  readonly stream?: Inbound;
}

/** The engine's answer to an engine call: pipeline data, or another variant and its payload. */
export type EngineAnswer = Pipeline | { readonly kind: "Other"; readonly payload: Cursor };

export interface Question {
  readonly call: Call;
  readonly resolve: (answer: EngineAnswer) => void;
  readonly reject: (error: Error) => void;
}

/** What the calls of one session share. A call enters itself in these tables, and leaves nothing behind. */
export interface Exchange {
  readonly outbox: Outbox;
  readonly dialect: Dialect;
  readonly gate: Gate;
  readonly release: string;
  readonly calls: Set<Call>;
  readonly inbound: Map<number, Inbound>;
  readonly outbound: Map<number, { readonly stream: Outbound; readonly call: Call }>;
  readonly questions: Map<number, Question>;
  readonly nextId: () => number;
  readonly onClosed: () => void;
}

/** How long a call may keep the thread before it lets messages in. */
const TURN_MS = 10;

/** Shared, since most calls end with nobody listening and a stack trace is not free. */
const OVER = new Cancelled("The call is over");

/** One call from the engine. However it ends, the engine gets exactly one reply and every stream is closed. */
export class Call {
  readonly id: number;
  readonly name: string;
  readonly head: Span;
  readonly encoder: ValueEncoder;
  readonly spans = new Map<string, Span>();
  /** Whether it ended before its handler was done. */
  cancelled = false;
  private readonly exchange: Exchange;
  private readonly inputs: number[] = [];
  private output: Outbound | undefined;
  private controller: AbortController | undefined;
  private closed = false;
  private turnEnds = performance.now() + TURN_MS;

  constructor(exchange: Exchange, id: number, name: string, head: Span) {
    this.exchange = exchange;
    this.id = id;
    this.name = name;
    this.head = head;
    this.encoder = new ValueEncoder(head, exchange.dialect, exchange.gate);
    exchange.calls.add(this);
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.cancelled) this.controller.abort(OVER);
    return this.controller.signal;
  }

  /** Whether to `await pause()` before going on. Asking is cheap; an `await` for each item is not. */
  get mustPause(): boolean {
    return this.closed || this.output?.full === true || performance.now() > this.turnEnds;
  }

  /** Lets messages in, waits for room in the output stream, and throws if the call is over. */
  async pause(): Promise<void> {
    if (this.output?.full) await this.output.room();
    else await new Promise((resolve) => setImmediate(resolve));
    this.resume();
  }

  /** Starts a new turn after a wait, and throws if the call ended meanwhile. */
  resume(): void {
    if (this.closed) throw OVER;
    this.turnEnds = performance.now() + TURN_MS;
  }

  /** Starts to receive the stream that a header announces, if any. */
  open(header: Header): Pipeline {
    if (header.streamId === undefined) return header;
    const stream = new Inbound(header.streamId, this.exchange.outbox);
    if (this.closed) stream.close(OVER);
    else {
      this.exchange.inbound.set(header.streamId, stream);
      this.inputs.push(header.streamId);
    }
    return { ...header, stream };
  }

  explain(thrown: unknown, value?: Cursor): NuError {
    return blame(thrown, { command: this.name, release: this.exchange.release, spans: this.spans, value });
  }

  /** Sends the one reply, in pieces, and ends the call. */
  answer(...pieces: readonly Writer[]): void {
    if (this.closed) return;
    this.reply(pieces);
    this.close();
  }

  answerValue(value: Writer, metadata: Uint8Array | undefined): void {
    this.exchange.gate.value(value);
    this.exchange.gate.metadata(metadata);
    this.answer(...valueReply(value, metadata));
  }

  /** Replies with a stream. The call goes on until `close` or `fail`. */
  answerStream(kind: StreamKind, metadata: Uint8Array | undefined): Outbound {
    if (this.closed) throw OVER;
    const { nextId, outbox, gate } = this.exchange;
    gate.metadata(metadata);
    const stream = new Outbound(nextId(), kind, outbox, gate);
    this.reply([streamReply(stream.id, kind, this.head, metadata)]);
    this.output = stream;
    this.exchange.outbound.set(stream.id, { stream, call: this });
    return stream;
  }

  fail(thrown: unknown): void {
    if (this.closed) return;
    try {
      this.report(this.explain(thrown));
    } catch (unfit) {
      // The error itself may be too large, or throw when it is read. The engine must still get its reply.
      this.report(this.explain(new TypeError(`its error cannot be sent: ${describeThrown(unfit).slice(0, 200)}`)));
    }
    this.cancel();
  }

  /** Ends the call and tells its handler to stop. */
  cancel(): void {
    this.cancelled = true;
    this.close();
    this.controller?.abort(OVER);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    const { calls, inbound, outbound, outbox, onClosed } = this.exchange;
    for (const id of this.inputs) {
      inbound.get(id)?.close(OVER);
      inbound.delete(id);
    }
    if (this.output) {
      this.output.end();
      outbound.delete(this.output.id);
    }
    calls.delete(this);
    outbox.flush();
    onClosed();
  }

  /** Makes an engine call. */
  ask(request: Writer): Promise<EngineAnswer> {
    return new Promise((resolve, reject) => this.question(request, resolve, reject));
  }

  question(request: Writer, resolve: Question["resolve"], reject: Question["reject"]): void {
    // The engine would disconnect on one that names a finished call.
    if (this.closed) {
      reject(OVER);
      return;
    }
    const { outbox, questions, nextId } = this.exchange;
    const id = nextId();
    questions.set(id, { call: this, resolve, reject });
    outbox.send(engineCallOpening(this.id, id));
    outbox.send(request);
    outbox.flush();
  }

  keepAlive(keep: boolean): void {
    this.exchange.outbox.send(keepAliveOption(keep));
  }

  private report(error: NuError): void {
    const { output, encoder } = this;
    // Once a stream has begun, the engine ignores an Error response.
    if (!output) this.reply([encoder.error(errorReplyOpening(), error)]);
    else if (output.kind === "list") output.send(encoder.value(error, ANY));
    else output.send(encoder.error(failedChunkOpening(), error));
  }

  private reply(pieces: readonly Writer[]): void {
    const { outbox } = this.exchange;
    outbox.send(replyOpening(this.id));
    for (const piece of pieces) outbox.send(piece);
  }
}
