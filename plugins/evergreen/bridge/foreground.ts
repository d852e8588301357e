/**
 * Lets a relayed plugin take the terminal more than once.
 *
 * On `EnterForeground`, Nushell gives the terminal to the process group of the process that it started, which is the
 * bridge, and responds with no group to join. The plugin starts in that group. But when it leaves the foreground, the
 * Rust library moves it to a group of its own, so the next time it would wait for a terminal that it does not have.
 * The response may name a group to join, so the bridge names its own.
 */
import { enterWithId, readId } from "#internal";
import { intResponse } from "./messages.ts";
import type { Message, Peer } from "./peer.ts";
import { libc } from "./process/libc.ts";

export class ForegroundTracker {
  private readonly plugin: Peer;
  private readonly pluginPid: number;
  private readonly onEnter: () => void;
  /** The ids of the `EnterForeground` engine calls that have no response yet. */
  private readonly pending = new Set<number>();

  constructor(plugin: Peer, pluginPid: number, onEnter: () => void) {
    this.plugin = plugin;
    this.pluginPid = pluginPid;
    this.onEnter = onEnter;
  }

  fromPlugin({ frame }: Message): void {
    const cursor = frame.fork();
    if (cursor.variant() !== "EngineCall" || cursor.field("call").variant() !== "EnterForeground") return;
    this.pending.add(readId(cursor.field("id")));
    this.onEnter();
  }

  /** Returns the message to relay in place of this one, in the engine's dialect. */
  fromEngine(message: Message): Message {
    if (this.pending.size === 0) return message;
    const cursor = message.frame.fork();
    if (cursor.variant() !== "EngineCallResponse") return message;
    const id = enterWithId(cursor);
    const namesNoGroup = this.pending.delete(id) && cursor.variant() === "PipelineData" && cursor.variant() === "Empty";
    const hasLeftGroup = namesNoGroup && (libc()?.getpgid(this.pluginPid) ?? process.pid) !== process.pid;
    return hasLeftGroup ? this.plugin.encode(intResponse(id, process.pid)) : message;
  }
}
