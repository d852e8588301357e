/** Holds the engine's messages, in order, while it asks either side what `paths.ts` needs to know. */

import type { Cursor } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { engineCallOpening, getRequest, spanRequest } from "../protocol/engine-calls.ts";
import { enterNumbered, type Run, readHeader, readRun } from "../protocol/incoming.ts";
import { payloadOf, spanOf } from "../protocol/tagged.ts";
import type { Span } from "../value/error.ts";
import { asBefore, PathArguments } from "./paths.ts";
import type { Message } from "./peer.ts";
import { signatureCall } from "./refusals.ts";
import type { Parties } from "./relay.ts";
import { Passage } from "./translation/passage.ts";

/** Both sides count their ids from zero, and so never reach ours. */
const FIRST_ID = 2 ** 31;

export class PathResolver {
  private readonly parties: Parties;
  private readonly deliver: (message: Message) => void;
  private readonly asked = new Map<number, (answer: Cursor) => void>();
  private nextId = FIRST_ID;
  private paths: PathArguments | undefined;
  /** Present while a question is open. Flow control bounds it. */
  private held: Message[] | undefined;

  constructor(parties: Parties, deliver: (message: Message) => void) {
    this.parties = parties;
    this.deliver = deliver;
  }

  /** Takes a message that answers one of our own questions. */
  takesAnswer({ frame }: Message): boolean {
    if (this.asked.size === 0) return false;
    const cursor = frame.fork();
    const kind = cursor.variant();
    if (kind !== "CallResponse" && kind !== "EngineCallResponse") return false;
    const id = enterNumbered(cursor);
    this.asked.get(id)?.(cursor);
    return this.asked.delete(id);
  }

  fromEngine(message: Message): void {
    if (this.takesAnswer(message)) return;
    if (this.held) {
      this.held.push(message);
      return;
    }
    const call = runIn(message);
    if (call && this.mayHavePaths(call.run)) void this.resolve(message, call.id, call.run);
    else this.deliver(message);
  }

  private mayHavePaths(run: Run): boolean {
    return (this.paths ? this.paths.relativeIn(run).length : run.positional.length + run.flags.size) > 0;
  }

  private async resolve(message: Message, callId: number, run: Run): Promise<void> {
    const held: Message[] = [];
    this.held = held;
    // Whatever goes wrong, the call is delivered as it came.
    this.deliver(await this.resolved(message, callId, run).catch(() => message));
    this.held = undefined;
    for (const each of held) this.fromEngine(each);
  }

  private async resolved(message: Message, callId: number, run: Run): Promise<Message> {
    const { engine, plugin } = this.parties;
    this.paths ??= new PathArguments(await this.ask((id) => plugin.peer.send(signatureCall(id))));
    const values = this.paths.relativeIn(run);
    if (values.length === 0) return message;

    const askEngine = async (request: Writer): Promise<Cursor> => {
      const answer = await this.ask((id) =>
        engine.peer.send(engineCallOpening(callId, id).copy(request.view()).view()),
      );
      answer.variant();
      return payloadOf(readHeader(answer).value as Cursor);
    };
    const sourceAt = async (span: Span): Promise<string> =>
      Buffer.from((await askEngine(spanRequest(span))).binary()).toString();
    const folder = (await askEngine(getRequest("CurrentDir"))).string();
    const passage = new Passage(message.frame, engine.dialect, engine.dialect);
    for (const value of values) {
      const text = payloadOf(value).take();
      const path = asBefore(text.fork().string(), await sourceAt(spanOf(value)), folder);
      passage.replace(text.at, text.end, new Writer().string(path));
    }
    return plugin.peer.messageOf(passage.result());
  }

  private ask(send: (id: number) => void): Promise<Cursor> {
    const id = this.nextId++;
    send(id);
    return new Promise((resolve) => this.asked.set(id, resolve));
  }
}

function runIn({ frame }: Message): { id: number; run: Run } | undefined {
  const cursor = frame.fork();
  try {
    if (cursor.variant() !== "Call") return undefined;
    const id = enterNumbered(cursor);
    return cursor.variant() === "Run" ? { id, run: readRun(cursor) } : undefined;
  } catch {
    // What is not understood is for the relay to refuse.
    return undefined;
  }
}
