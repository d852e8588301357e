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
import type { Parties } from "../relay.ts";
import { MessageEditor } from "../translation/message-editor.ts";
import { isNullFlag, Parameters, pathsIn } from "./parameters.ts";
import { asAbsolute, asDash, isRelativePath, mayBeDash } from "./paths.ts";

/** Both sides count their ids from zero, and so never reach ours. */
const FIRST_ID = 2 ** 31;

interface Call {
  readonly id: number;
  readonly run: Cursor;
}

/** The parts of a call that may have to change. */
interface Suspects {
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
  private readonly parties: Parties;
  private readonly deliver: Deliver;
  private readonly asked = new Map<number, (answer: Cursor) => void>();
  private nextId = FIRST_ID;
  private parameters: Parameters | undefined;
  /** Present while a question is open. Flow control bounds it. */
  private held: Message[] | undefined;

  constructor(parties: Parties, deliver: Deliver) {
    this.parties = parties;
    this.deliver = deliver;
  }

  /** Takes a message that answers one of our own questions. */
  takesAnswer({ frame }: Message): boolean {
    if (this.asked.size === 0) return false;
    const cursor = frame.fork();
    const kind = cursor.variant();
    if (kind !== "CallResponse" && kind !== "EngineCallResponse") return false;
    const id = enterWithId(cursor);
    this.asked.get(id)?.(cursor);
    return this.asked.delete(id);
  }

  fromEngine(message: Message): void {
    if (this.takesAnswer(message)) return;
    if (this.held) {
      this.held.push(message);
      return;
    }
    const call = this.doubtfulCall(message);
    if (call) void this.resolve(message, call);
    else this.deliver(message);
  }

  private doubtfulCall({ frame }: Message): Call | undefined {
    const run = frame.fork();
    try {
      if (run.variant() !== "Call") return undefined;
      const id = enterWithId(run);
      if (run.variant() !== "Run") return undefined;
      const isDoubtful = this.parameters
        ? Object.values(this.suspectsIn(run, this.parameters)).some((found) => found.length > 0)
        : ["positional", "named"].some((key) => run.field("call").field(key).array() > 0);
      return isDoubtful ? { id, run } : undefined;
    } catch {
      // What is not understood is for the relay to refuse.
      return undefined;
    }
  }

  private suspectsIn(run: Cursor, parameters: Parameters): Suspects {
    const [engine, plugin] = [this.parties.engine.dialect, this.parties.plugin.dialect];
    const given = parameters.argumentsOf(run);
    const paths = engine.relativePaths === plugin.relativePaths ? [] : given.flatMap(pathsIn);
    const mayChange = plugin.relativePaths ? mayBeDash : isRelativePath;
    return {
      paths: paths.filter((value) => mayChange(payloadOf(value).string())),
      nullFlags: mustDropNulls(engine, plugin) ? given.filter(isNullFlag).map(({ pair }) => pair as Cursor) : [],
    };
  }

  private async resolve(message: Message, call: Call): Promise<void> {
    const held: Message[] = [];
    this.held = held;
    await this.resolved(message, call).then(
      (resolved) => this.deliver(resolved),
      // As it came, it might reach a file in the plugin's own folder.
      (error: Error) => this.deliver(message, `its arguments cannot be resolved: ${error.message}`),
    );
    this.held = undefined;
    for (const each of held) this.fromEngine(each);
  }

  private async resolved(message: Message, call: Call): Promise<Message> {
    const { engine, plugin } = this.parties;
    this.parameters ??= new Parameters(await this.ask((id) => plugin.peer.send(signatureCall(id))));
    const { paths, nullFlags } = this.suspectsIn(call.run, this.parameters);
    const edits = [...(await this.pathEdits(call, paths)), ...withoutFlags(call, nullFlags)];
    const editor = new MessageEditor(message.frame, engine.dialect, engine.dialect);
    for (const edit of edits.sort(([a], [b]) => a - b)) editor.replace(...edit);
    return editor.edited ? plugin.peer.messageOf(editor.result()) : message;
  }

  private async pathEdits(call: Call, values: readonly Cursor[]): Promise<Edit[]> {
    if (values.length === 0) return [];
    const restore = this.parties.plugin.dialect.relativePaths ? asDash : asAbsolute;
    const folder = (await this.askEngine(call, getRequest("CurrentDir"))).string();
    const head = readSpan(call.run.field("call").field("head"));
    // The items of a computed list mostly share one span.
    const sources = new Map<string, Promise<Cursor>>();
    return Promise.all(
      values.map(async (value): Promise<Edit> => {
        const span = spanOf(value);
        const key = `${span.start}-${span.end}`;
        const answer = sources.get(key) ?? this.askEngine(call, spanRequest(span));
        sources.set(key, answer);
        const source = Buffer.from((await answer).fork().binary()).toString();
        const text = payloadOf(value).take();
        const path = restore(text.fork().string(), { source, follows: span.start > head.end }, folder);
        return [text.at, text.end, new Writer().string(path)];
      }),
    );
  }

  /** Gives the payload of the value that it answers with. */
  private async askEngine(call: Call, request: Writer): Promise<Cursor> {
    const { peer } = this.parties.engine;
    const answer = await this.ask((id) => peer.send(engineCallPrefix(call.id, id).copy(request.view()).view()));
    if (answer.variant() === "Error") throw readError(answer);
    return payloadOf(readHeader(answer).value as Cursor);
  }

  private ask(send: (id: number) => void): Promise<Cursor> {
    const id = this.nextId++;
    send(id);
    return new Promise((resolve) => this.asked.set(id, resolve));
  }
}

function withoutFlags({ run }: Call, pairs: readonly Cursor[]): Edit[] {
  if (pairs.length === 0) return [];
  const named = run.field("call").field("named");
  const start = named.at;
  const header = new Writer().array(named.array() - pairs.length);
  return [[start, named.at, header], ...pairs.map(({ at, end }): Edit => [at, end, new Writer()])];
}
