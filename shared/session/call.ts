import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { Cancelled } from "../guard/checkpoint.ts";
import { ValueEncoder } from "../protocol/encode.ts";
import { engineCallOpening, Request } from "../protocol/engine-calls.ts";
import { writeError } from "../protocol/errors.ts";
import type { Gate } from "../protocol/gate.ts";
import type { Header } from "../protocol/incoming.ts";
import {
  errorReplyOpening,
  failedChunkOpening,
  replyOpening,
  type StreamKind,
  streamReply,
  valueReply,
} from "../protocol/outgoing.ts";
import type { Dialect } from "../protocol/releases.ts";
import type { NuError, Span } from "../value/error.ts";
import { release, retain } from "../value/handles.ts";
import { ANY } from "../value/type.ts";
import type { Arrival } from "./arrival.ts";
import { describeThrown } from "./backtrace.ts";
import { blame } from "./blame.ts";
import type { Outbox } from "./outbox.ts";
import type { Staying } from "./staying.ts";
import { Inbound, Outbound } from "./streams.ts";

export interface Pipeline extends Header {
  readonly stream?: Inbound;
  /** For a list of which `value` holds only the beginning. */
  readonly arrival?: Arrival;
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
  /** Each with the call whose output it is, while that lasts. */
  readonly outbound: Map<number, { readonly stream: Outbound; readonly call?: Call }>;
  readonly questions: Map<number, Question>;
  readonly staying: Staying;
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
  private readonly inputs = new Set<Inbound>();
  private readonly feeds = new Set<Outbound>();
  /** Runs once, just before the engine learns that the call is over. */
  lastly: (() => void) | undefined;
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

  get isStreaming(): boolean {
    return this.output !== undefined;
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
      this.inputs.add(stream);
    }
    return { ...header, stream };
  }

  /** Wants no more of a stream that `open` gave. */
  release(stream: Inbound): void {
    stream.close(OVER);
    this.inputs.delete(stream);
    this.exchange.inbound.delete(stream.id);
  }

  /** A stream for the input of an engine call, which must announce it next. It ends with this call at the latest. */
  openFeed(kind: StreamKind): Outbound {
    for (const feed of this.feeds) if (feed.ended) this.feeds.delete(feed);
    const stream = this.openOutbound(kind, undefined);
    this.feeds.add(stream);
    return stream;
  }

  explain(thrown: unknown, value?: Cursor): NuError {
    return blame(thrown, { command: this.name, release: this.exchange.release, spans: this.spans, value });
  }

  /** Sends the one reply, in pieces, and ends the call. */
  answer(...pieces: readonly Writer[]): void {
    if (this.closed) return;
    this.finishUp();
    this.reply(pieces);
    this.close();
  }

  answerValue(value: Writer, metadata: Uint8Array | undefined): void {
    const tokens = this.exchange.gate.value(value);
    this.exchange.gate.metadata(metadata);
    if (!this.closed) retain(tokens);
    this.answer(...valueReply(value, metadata));
  }

  /** Replies with a stream. The call goes on until `close` or `fail`. */
  answerStream(kind: StreamKind, metadata: Uint8Array | undefined): Outbound {
    this.exchange.gate.metadata(metadata);
    this.output = this.openOutbound(kind, this);
    this.reply([streamReply(this.output.id, kind, this.head, metadata)]);
    return this.output;
  }

  fail(thrown: unknown): void {
    if (this.closed) return;
    this.finishUp();
    this.reportOn(this.output, thrown);
    this.cancel();
  }

  /** Sends an error as an item of that stream, or with none as the reply. */
  reportOn(stream: Outbound | undefined, thrown: unknown): void {
    try {
      this.report(stream, this.explain(thrown));
    } catch (unfit) {
      // The error itself may be too large, or throw when it is read. The engine must still get its reply.
      const reason = describeThrown(unfit).slice(0, 200);
      this.report(stream, this.explain(new TypeError(`its error cannot be sent: ${reason}`)));
    }
  }

  /** Ends the call and tells its handler to stop. */
  cancel(): void {
    this.cancelled = true;
    this.close();
    this.controller?.abort(OVER);
  }

  close(): void {
    if (this.closed) return;
    this.finishUp();
    this.closed = true;
    const { calls, outbox, onClosed } = this.exchange;
    for (const stream of this.inputs) this.release(stream);
    if (this.output) this.endOutbound(this.output);
    this.releaseHandles();
    calls.delete(this);
    outbox.flush();
    onClosed();
  }

  /** At the call's end, and again at its handler's, which may give one after that. */
  releaseHandles(): void {
    release(this.encoder.held.splice(0));
  }

  /** Makes an engine call. */
  ask(request: Writer): Promise<EngineAnswer> {
    return new Promise((resolve, reject) => {
      this.question(request, resolve, reject);
      this.flush();
    });
  }

  flush(): void {
    this.exchange.outbox.flush();
  }

  /** As `ask`, but it leaves with the next write. */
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
    if (request instanceof Request) retain(request.tokens);
  }

  keepAlive(keep: boolean): void {
    this.exchange.staying.set("author", Boolean(keep));
  }

  private finishUp(): void {
    const { lastly } = this;
    this.lastly = undefined;
    lastly?.();
    for (const feed of this.feeds) {
      // Its reader must not take a part for the whole.
      if (!feed.ended) this.reportOn(feed, OVER);
      this.endOutbound(feed);
    }
    this.feeds.clear();
  }

  private openOutbound(kind: StreamKind, call: Call | undefined): Outbound {
    if (this.closed) throw OVER;
    const { nextId, outbox, gate, outbound } = this.exchange;
    const stream = new Outbound(nextId(), kind, outbox, gate);
    outbound.set(stream.id, { stream, call });
    return stream;
  }

  private endOutbound(stream: Outbound): void {
    const { outbound } = this.exchange;
    stream.end();
    if (stream.isAwaited) outbound.set(stream.id, { stream });
    else outbound.delete(stream.id);
  }

  private report(output: Outbound | undefined, error: NuError): void {
    const { encoder, head } = this;
    // Once a stream has begun, the engine ignores an Error response.
    if (!output) this.reply([writeError(errorReplyOpening(), error, head)]);
    else if (output.kind === "list") output.send(encoder.value(error, ANY));
    else output.send(writeError(failedChunkOpening(), error, head));
  }

  private reply(pieces: readonly Writer[]): void {
    const { outbox } = this.exchange;
    outbox.send(replyOpening(this.id));
    for (const piece of pieces) outbox.send(piece);
  }
}
