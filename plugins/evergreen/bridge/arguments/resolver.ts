/**
 * Gives a call the arguments that the plugin's own release would have sent. Releases differ in whether they make paths
 * absolute (`paths.ts`) and whether they drop null flags. To correct that, the bridge needs the plugin's signatures
 * (`parameters.ts`) and some engine calls of its own, so it queues the engine's messages until it has the responses.
 */

import {
  type Cursor,
  type Dialect,
  engineCallPrefix,
  enterWithId,
  getRequest,
  isRelativePath,
  payloadOf,
  readError,
  readHeader,
  readSpan,
  spanOf,
  spanRequest,
  Writer,
} from "#internal";
import type { Endpoints } from "../endpoints.ts";
import { callMessage, nextRequestId } from "../messages.ts";
import type { Message } from "../peer.ts";
import { MessageEditor } from "../translation/message-editor.ts";
import { isNullFlag, ParameterShapes, pathsIn } from "./parameters.ts";
import { mayBeDash, restoreAbsolutePath, restoreDash } from "./paths.ts";

interface RunMessage {
  readonly id: number;
  readonly run: Cursor;
}

/** The arguments of a call that may need an edit. */
interface AffectedArguments {
  readonly paths: readonly Cursor[];
  readonly nullFlags: readonly Cursor[];
}

type Edit = readonly [start: number, end: number, replacement: Writer];

/** With a `failure`, the call must be rejected for that reason. */
type Deliver = (message: Message, failure?: string) => void;

function mustDropNulls(engine: Dialect, plugin: Dialect): boolean {
  return plugin.dropsNullFlags && !engine.dropsNullFlags;
}

export function argumentsDiffer(engine: Dialect, plugin: Dialect): boolean {
  return engine.relativePaths !== plugin.relativePaths || mustDropNulls(engine, plugin);
}

export class ArgumentResolver {
  private readonly endpoints: Endpoints;
  private readonly deliver: Deliver;
  private readonly pending = new Map<number, (response: Cursor) => void>();
  private parameters: ParameterShapes | undefined;
  /** The engine's messages that wait behind a call being resolved. Stream flow control bounds their number. */
  private queued: Message[] | undefined;

  constructor(endpoints: Endpoints, deliver: Deliver) {
    this.endpoints = endpoints;
    this.deliver = deliver;
  }

  /** Returns true if the message is the response to one of the bridge's own requests, and so must not be relayed. */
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
      const mayNeedEdit = this.parameters
        ? Object.values(this.affectedArguments(run, this.parameters)).some((found) => found.length > 0)
        : ["positional", "named"].some((key) => run.field("call").field(key).array() > 0);
      return mayNeedEdit ? { id, run } : undefined;
    } catch {
      // `Relay` rejects a call that cannot be read, with a better error.
      return undefined;
    }
  }

  private affectedArguments(run: Cursor, parameters: ParameterShapes): AffectedArguments {
    const [engine, plugin] = [this.endpoints.engine.dialect, this.endpoints.plugin.dialect];
    const all = parameters.argumentsOf(run);
    const paths = engine.relativePaths === plugin.relativePaths ? [] : all.flatMap(pathsIn);
    const mayChange = plugin.relativePaths ? mayBeDash : isRelativePath;
    return {
      paths: paths.filter((value) => mayChange(payloadOf(value).string())),
      nullFlags: mustDropNulls(engine, plugin) ? all.filter(isNullFlag).map(({ pair }) => pair as Cursor) : [],
    };
  }

  private async resolve(message: Message, call: RunMessage): Promise<void> {
    const queued: Message[] = [];
    this.queued = queued;
    await this.editArguments(message, call).then(
      (resolved) => this.deliver(resolved),
      // Passed on unchanged, a relative path would name a file in the plugin's own directory.
      (error: Error) => this.deliver(message, `its arguments cannot be resolved: ${error.message}`),
    );
    this.queued = undefined;
    for (const each of queued) this.fromEngine(each);
  }

  private async editArguments(message: Message, call: RunMessage): Promise<Message> {
    const { engine, plugin } = this.endpoints;
    this.parameters ??= new ParameterShapes(await this.request((id) => plugin.peer.send(callMessage(id, "Signature"))));
    const { paths, nullFlags } = this.affectedArguments(call.run, this.parameters);
    const edits = [...(await this.pathEdits(call, paths)), ...withoutFlags(call, nullFlags)];
    const editor = new MessageEditor(message.frame, engine.dialect, engine.dialect);
    for (const edit of edits.sort(([a], [b]) => a - b)) editor.replace(...edit);
    return editor.edited ? plugin.peer.encode(editor.result()) : message;
  }

  private async pathEdits(call: RunMessage, values: readonly Cursor[]): Promise<Edit[]> {
    if (values.length === 0) return [];
    const restore = this.endpoints.plugin.dialect.relativePaths ? restoreDash : restoreAbsolutePath;
    const directory = (await this.engineCall(call, getRequest("CurrentDir"))).string();
    const head = readSpan(call.run.field("call").field("head"));
    // The items of a computed list mostly share one span, so its source text is requested only once.
    const sources = new Map<string, Promise<Cursor>>();
    return Promise.all(
      values.map(async (value): Promise<Edit> => {
        const span = spanOf(value);
        const key = `${span.start}-${span.end}`;
        const response = sources.get(key) ?? this.engineCall(call, spanRequest(span));
        sources.set(key, response);
        const source = Buffer.from((await response).fork().binary()).toString();
        const text = payloadOf(value).take();
        const path = restore(text.fork().string(), { source, isAfterHead: span.start > head.end }, directory);
        return [text.at, text.end, new Writer().string(path)];
      }),
    );
  }

  /** Makes an engine call on behalf of the plugin's call, and returns the payload of the resulting value. */
  private async engineCall(call: RunMessage, request: Writer): Promise<Cursor> {
    const { peer } = this.endpoints.engine;
    const response = await this.request((id) => peer.send(engineCallPrefix(call.id, id).copy(request.view()).view()));
    if (response.variant() === "Error") throw readError(response);
    return payloadOf(readHeader(response).value as Cursor);
  }

  private request(send: (id: number) => void): Promise<Cursor> {
    const id = nextRequestId();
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
