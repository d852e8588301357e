/**
 * Gives a call the arguments that the plugin's own release would have. That takes questions to either side, so the
 * engine's messages are held, in order, until those are answered.
 */

import {
  type Cursor,
  type Dialect,
  engineCallPrefix,
  enterWithId,
  getRequest,
  payloadOf,
  readError,
  readHeader,
  readSpan,
  spanOf,
  spanRequest,
  Writer,
} from "#internal";
import { signatureCall } from "../messages.ts";
import type { Message } from "../peer.ts";
import type { Endpoints } from "../relay.ts";
import { MessageEditor } from "../translation/message-editor.ts";
import { isNullFlag, ParameterShapes, pathsIn } from "./parameters.ts";
import { isRelativePath, mayBeDash, restoreAbsolutePath, restoreDash } from "./paths.ts";

/** Both sides count their ids from zero, and so never reach ours. */
const FIRST_ID = 2 ** 31;

interface RunMessage {
  readonly id: number;
  readonly run: Cursor;
}

/** The parts of a call that may have to change. */
interface AffectedArguments {
  readonly paths: readonly Cursor[];
  readonly nullFlags: readonly Cursor[];
}

type Edit = readonly [start: number, end: number, replacement: Writer];

/** With a fault, the call is to be refused. */
type Deliver = (message: Message, fault?: string) => void;

function mustDropNulls(engine: Dialect, plugin: Dialect): boolean {
  return plugin.dropsNullFlags && !engine.dropsNullFlags;
}

export function argumentsDiffer(engine: Dialect, plugin: Dialect): boolean {
  return engine.relativePaths !== plugin.relativePaths || mustDropNulls(engine, plugin);
}

export class ArgumentResolver {
  private readonly endpoints: Endpoints;
  private readonly deliver: Deliver;
  private readonly pending = new Map<number, (answer: Cursor) => void>();
  private nextId = FIRST_ID;
  private parameters: ParameterShapes | undefined;
  /** Present while a question is open. Flow control bounds it. */
  private queued: Message[] | undefined;

  constructor(endpoints: Endpoints, deliver: Deliver) {
    this.endpoints = endpoints;
    this.deliver = deliver;
  }

  /** Takes a message that answers one of our own questions. */
  consumeResponse({ frame }: Message): boolean {
    if (this.pending.size === 0) return false;
    const cursor = frame.fork();
    const kind = cursor.variant();
    if (kind !== "CallResponse" && kind !== "EngineCallResponse") return false;
    const id = enterWithId(cursor);
    this.pending.get(id)?.(cursor);
    return this.pending.delete(id);
  }

  fromEngine(message: Message): void {
    if (this.consumeResponse(message)) return;
    if (this.queued) {
      this.queued.push(message);
      return;
    }
    const call = this.callToResolve(message);
    if (call) void this.resolve(message, call);
    else this.deliver(message);
  }

  private callToResolve({ frame }: Message): RunMessage | undefined {
    const run = frame.fork();
    try {
      if (run.variant() !== "Call") return undefined;
      const id = enterWithId(run);
      if (run.variant() !== "Run") return undefined;
      const isDoubtful = this.parameters
        ? Object.values(this.affectedArguments(run, this.parameters)).some((found) => found.length > 0)
        : ["positional", "named"].some((key) => run.field("call").field(key).array() > 0);
      return isDoubtful ? { id, run } : undefined;
    } catch {
      // What is not understood is for the relay to refuse.
      return undefined;
    }
  }

  private affectedArguments(run: Cursor, parameters: ParameterShapes): AffectedArguments {
    const [engine, plugin] = [this.endpoints.engine.dialect, this.endpoints.plugin.dialect];
    const given = parameters.argumentsOf(run);
    const paths = engine.relativePaths === plugin.relativePaths ? [] : given.flatMap(pathsIn);
    const mayChange = plugin.relativePaths ? mayBeDash : isRelativePath;
    return {
      paths: paths.filter((value) => mayChange(payloadOf(value).string())),
      nullFlags: mustDropNulls(engine, plugin) ? given.filter(isNullFlag).map(({ pair }) => pair as Cursor) : [],
    };
  }

  private async resolve(message: Message, call: RunMessage): Promise<void> {
    const held: Message[] = [];
    this.queued = held;
    await this.editArguments(message, call).then(
      (resolved) => this.deliver(resolved),
      // As it came, it might reach a file in the plugin's own folder.
      (error: Error) => this.deliver(message, `its arguments cannot be resolved: ${error.message}`),
    );
    this.queued = undefined;
    for (const each of held) this.fromEngine(each);
  }

  private async editArguments(message: Message, call: RunMessage): Promise<Message> {
    const { engine, plugin } = this.endpoints;
    this.parameters ??= new ParameterShapes(await this.request((id) => plugin.peer.send(signatureCall(id))));
    const { paths, nullFlags } = this.affectedArguments(call.run, this.parameters);
    const edits = [...(await this.pathEdits(call, paths)), ...withoutFlags(call, nullFlags)];
    const editor = new MessageEditor(message.frame, engine.dialect, engine.dialect);
    for (const edit of edits.sort(([a], [b]) => a - b)) editor.replace(...edit);
    return editor.edited ? plugin.peer.encode(editor.result()) : message;
  }

  private async pathEdits(call: RunMessage, values: readonly Cursor[]): Promise<Edit[]> {
    if (values.length === 0) return [];
    const restore = this.endpoints.plugin.dialect.relativePaths ? restoreDash : restoreAbsolutePath;
    const folder = (await this.engineCall(call, getRequest("CurrentDir"))).string();
    const head = readSpan(call.run.field("call").field("head"));
    // The items of a computed list mostly share one span.
    const sources = new Map<string, Promise<Cursor>>();
    return Promise.all(
      values.map(async (value): Promise<Edit> => {
        const span = spanOf(value);
        const key = `${span.start}-${span.end}`;
        const answer = sources.get(key) ?? this.engineCall(call, spanRequest(span));
        sources.set(key, answer);
        const source = Buffer.from((await answer).fork().binary()).toString();
        const text = payloadOf(value).take();
        const path = restore(text.fork().string(), { source, isAfterHead: span.start > head.end }, folder);
        return [text.at, text.end, new Writer().string(path)];
      }),
    );
  }

  /** Gives the payload of the value that it answers with. */
  private async engineCall(call: RunMessage, request: Writer): Promise<Cursor> {
    const { peer } = this.endpoints.engine;
    const answer = await this.request((id) => peer.send(engineCallPrefix(call.id, id).copy(request.view()).view()));
    if (answer.variant() === "Error") throw readError(answer);
    return payloadOf(readHeader(answer).value as Cursor);
  }

  private request(send: (id: number) => void): Promise<Cursor> {
    const id = this.nextId++;
    send(id);
    return new Promise((resolve) => this.pending.set(id, resolve));
  }
}

function withoutFlags({ run }: RunMessage, pairs: readonly Cursor[]): Edit[] {
  if (pairs.length === 0) return [];
  const named = run.field("call").field("named");
  const start = named.at;
  const header = new Writer().array(named.array() - pairs.length);
  return [[start, named.at, header], ...pairs.map(({ at, end }): Edit => [at, end, new Writer()])];
}
