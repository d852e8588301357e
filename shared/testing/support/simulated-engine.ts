/**
 * A model of Nushell's side of a connection, following its crate `nu-plugin-engine`. Several threads share one buffered
 * writer under a lock. The single reader thread also writes, to report the handles that a finished call had kept.
 */
import { decode, encode } from "@msgpack/msgpack";
import { encodingHeader } from "../../codec/channel.ts";
import { Framer } from "../../codec/framer.ts";
import { listInput, run, SPAN } from "./messages.ts";
import type { SimulatedThread, SimulatedWorld } from "./simulated-world.ts";

export type DecodedMessage = { readonly [key: string]: DecodedMessage } & Iterable<DecodedMessage>;

/** A stream as the engine sees it. `next` returns undefined at the end. */
export interface ItemSource {
  next(): SimulatedThread<DecodedMessage | undefined>;
  drop(): SimulatedThread;
}

interface OpenCall {
  reply?: DecodedMessage;
  /** The values in the call's input. Handles among them stay alive until the call ends. */
  readonly kept: DecodedMessage[];
}

const WINDOW_SIZE = 100;

export class SimulatedEngine {
  /** What the plugin did that the protocol forbids. */
  readonly violations: string[] = [];
  readonly calls = new Map<number, OpenCall>();
  /** Our streams that the plugin has yet to drop. */
  readonly sending = new Map<number, { unacknowledged: number }>();
  /** The number of threads that have work left. */
  busyThreads = 0;
  private readonly receiving = new Map<
    number,
    { readonly items: DecodedMessage[]; readonly callId: number; ended: boolean }
  >();
  private readonly world: SimulatedWorld;
  private readonly bufferSize: number;
  private buffer: Uint8Array = new Uint8Array();
  private isLocked = false;
  private nextId = 0;

  constructor(world: SimulatedWorld) {
    this.world = world;
    this.bufferSize = world.pick([20, 100, 16384]);
    world.spawn(this.read());
  }

  spawn(thread: SimulatedThread): void {
    const counted = function* (this: SimulatedEngine): SimulatedThread {
      yield* thread;
      this.busyThreads--;
    };
    this.busyThreads++;
    this.world.spawn(counted.call(this));
  }

  /** Without a flush, only a full buffer is written, which may end in the middle of a message. */
  *write(message: unknown, flush = true): SimulatedThread {
    const { toPlugin } = this.world;
    while (this.isLocked) yield () => !this.isLocked;
    this.isLocked = true;
    const all = message === undefined ? this.buffer : Buffer.concat([this.buffer, encode(message)]);
    const size = flush ? all.length : all.length > this.bufferSize ? this.bufferSize : 0;
    this.buffer = all.subarray(size);
    for (let rest = all.subarray(0, size); rest.length > 0; rest = toPlugin.put(rest)) yield () => toPlugin.hasRoom;
    this.isLocked = false;
  }

  /** Returns the reply, and its items if it is a stream. */
  *call(name: string, input: unknown, ...args: object[]): SimulatedThread<[DecodedMessage, ItemSource | undefined]> {
    const [id, streamId] = [this.nextId++, this.nextId++];
    const call: OpenCall = { kept: [] };
    const isStream = typeof input === "object" && input !== null && "next" in input;
    this.calls.set(id, call);
    if (isStream) this.sending.set(streamId, { unacknowledged: 0 });
    yield* this.write(run(id, name, isStream ? listInput(streamId) : input, ...args));
    if (isStream) this.spawn(this.send(streamId, input as ItemSource, id));
    yield () => call.reply !== undefined;
    const output = call.reply?.PipelineData?.ListStream?.id;
    return [call.reply as DecodedMessage, output === undefined ? undefined : this.openReader(Number(output))];
  }

  /** Reports that a value was dropped, if it is a handle. Nothing waits for the reply. */
  *dispose(value: DecodedMessage | undefined): SimulatedThread {
    if (!value?.Custom) return;
    const id = this.nextId++;
    this.calls.set(id, { kept: [] });
    yield* this.write({ Call: [id, { CustomValueOp: [{ item: value.Custom.val, span: SPAN }, "Dropped"] }] });
  }

  private *send(id: number, items: ItemSource, callId: number): SimulatedThread {
    const stream = this.sending.get(id) as { unacknowledged: number };
    while (this.sending.has(id)) {
      const item = yield* items.next();
      if (!item) break;
      stream.unacknowledged++;
      yield* this.write({ Data: [id, { List: item }] });
      if (!this.calls.get(callId)?.kept.push(item)) yield* this.dispose(item);
      yield () => stream.unacknowledged < WINDOW_SIZE || !this.sending.has(id);
    }
    yield* items.drop();
    yield* this.write({ End: id });
  }

  private openReader(id: number): ItemSource {
    const engine = this;
    const stream = this.receiving.get(id) as { items: DecodedMessage[]; ended: boolean };
    return {
      *next() {
        if (stream.items.length === 0) yield* engine.write(undefined);
        yield () => stream.items.length > 0 || stream.ended;
        const item = stream.items.shift();
        if (item) yield* engine.write({ Ack: id }, false);
        return item;
      },
      drop: () => this.write({ Drop: id }),
    };
  }

  private *read(): SimulatedThread {
    const { toEngine } = this.world;
    const messages: DecodedMessage[] = [];
    const framer = new Framer((frame) => messages.push(decode(frame.rest()) as DecodedMessage));
    const buffer = new Uint8Array(256);
    for (let skip = encodingHeader("msgpack").length; ; ) {
      yield () => toEngine.isReadable;
      const size = toEngine.take(buffer);
      framer.push(buffer.subarray(Math.min(skip, size), size));
      skip = Math.max(skip - size, 0);
      for (const message of messages.splice(0)) yield* this.receive(message);
    }
  }

  private *receive({ CallResponse, Data, End, Ack, Drop, EngineCall }: DecodedMessage): SimulatedThread {
    const [id, payload] = CallResponse ?? Data ?? [End];
    const stream = this.receiving.get(Number(id));
    if (CallResponse) yield* this.onReply(Number(id), payload as DecodedMessage);
    else if (id !== undefined && (!stream || stream.ended)) this.violations.push(`stream ${id} is not open`);
    else if (Data) stream?.items.push(payload?.List as DecodedMessage);
    else if (stream) {
      stream.ended = true;
      yield* this.finish(stream.callId);
    } else if (EngineCall) this.onEngineCall(EngineCall);
    else if (Drop !== undefined && !this.sending.delete(Number(Drop))) this.violations.push(`a second Drop of ${Drop}`);
    const acknowledged = this.sending.get(Number(Ack));
    if (acknowledged) acknowledged.unacknowledged--;
  }

  private *onReply(callId: number, reply: DecodedMessage): SimulatedThread {
    const call = this.calls.get(callId);
    if (!call || call.reply) {
      this.violations.push(`a second reply to call ${callId}`);
      return;
    }
    const id = reply.PipelineData?.ListStream?.id;
    if (id !== undefined) this.receiving.set(Number(id), { items: [], callId, ended: false });
    call.reply = reply;
    if (id === undefined) yield* this.finish(callId);
  }

  private *finish(callId: number): SimulatedThread {
    const kept = this.calls.get(callId)?.kept ?? [];
    this.busyThreads++;
    this.calls.delete(callId);
    for (const value of kept) yield* this.dispose(value);
    this.busyThreads--;
  }

  /** In this model, every closure returns its argument and no command exists. */
  private onEngineCall({ context, id, call }: DecodedMessage): void {
    if (!this.calls.has(Number(context))) this.violations.push(`an engine call for call ${context}, which is over`);
    const [argument] = call?.EvalClosure?.positional ?? [];
    const response = argument ? { Value: [argument, null] } : "Empty";
    this.spawn(this.write({ EngineCallResponse: [id, { PipelineData: response }] }));
  }
}
