/** Starts another author's plugin, reads from its Hello which release it was built for, and stops it as Nushell does. */
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { type Cursor, type Encoding, type Hello, helloMessage, readHello, releaseOf } from "#internal";
import { BrokenPluginError, PluginTooOldError, UnusablePluginError } from "./errors.ts";
import { pluginDialectOf } from "./legacy-releases.ts";
import { callMessage, GOODBYE, nextRequestId } from "./messages.ts";
import { type Message, Peer } from "./peer.ts";
import { commandLine, PLUGIN_PREFIX } from "./plugin-file.ts";
import { type ChildProcess, runningChildren, spawnChild } from "./process/spawn.ts";
import { EXIT_TIMEOUT_MS, settlesWithin } from "./timeouts.ts";
import { createSocketName, listenForPlugin, pipeTransport } from "./transports.ts";

export interface LaunchOptions {
  readonly path: string;
  /** The program that the plugin was registered to run under, if any. */
  readonly shell?: string | undefined;
  /** Defaults to the environment that this process inherited. */
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** If the engine uses a local socket, the plugin gets one too, and keeps stdin and stdout for the terminal. */
  readonly engineSocket?: string | undefined;
  readonly isProbe?: boolean;
  /** Defaults to this process's stderr. */
  readonly stderr?: number;
  /** Without a signal there is no time limit, as in Nushell. */
  readonly signal?: AbortSignal | undefined;
}

/** Returns the Hello to send to a plugin that waits for the engine's before it sends its own. */
export type HelloProvider = (encoding: Encoding) => Promise<Hello>;

/** A plugin that has sent no Hello this long after its encoding is assumed to be waiting for the engine's. */
const UNPROMPTED_HELLO_TIMEOUT_MS = 100;

/** One running instance of a plugin. */
export class PluginProcess {
  readonly options: LaunchOptions;
  readonly startedAt: number = performance.now();
  readonly peer: Peer = new Peer();
  readonly child: ChildProcess;
  /** Whether it waited for the engine's Hello before it sent its own. */
  wasPrompted = false;
  private readonly connected: Promise<unknown>;
  private ownHello: Hello | undefined;
  private hasReceivedHello = false;

  private constructor(options: LaunchOptions) {
    this.options = options;
    ({ child: this.child, connected: this.connected } = launch(options, this.peer));
  }

  /**
   * A Rust plugin sends its Hello unprompted, and exits if it receives another release's. Other plugins wait for the
   * engine's Hello first. If such a plugin then names another version, it is restarted and sent its own.
   */
  static async start(options: LaunchOptions, provideHello: HelloProvider, isRestart = false): Promise<PluginProcess> {
    options.signal?.throwIfAborted();
    const plugin = new PluginProcess(options);
    try {
      const sent = await plugin.handshake(provideHello, isRestart);
      if (!sent || isRestart || plugin.hello.version === sent.version) return plugin;
    } catch (error) {
      await plugin.abandon();
      throw error;
    }
    await plugin.stop();
    return PluginProcess.start(options, async () => plugin.hello, true);
  }

  get hello(): Hello {
    return this.ownHello as Hello;
  }

  /** Returns the Hello that the plugin was prompted with, if it needed one. */
  private async handshake(provideHello: HelloProvider, isKnownToWait: boolean): Promise<Hello | undefined> {
    const { peer, options } = this;
    await waitFor(this.connected, peer, options);
    const encoding = await waitFor(peer.encoding, peer, options);
    this.wasPrompted = isKnownToWait || !(await settlesWithin(peer.firstMessage, UNPROMPTED_HELLO_TIMEOUT_MS));
    const sent = this.wasPrompted ? await provideHello(encoding) : undefined;
    if (sent) this.sendHello(peer.encode(helloMessage(sent, sent).view()));
    this.ownHello = parseHello(await waitFor(peer.firstMessage, peer, options), options.path);
    if (!pluginDialectOf(this.hello)) throw new PluginTooOldError(options.path, releaseOf(this.hello));
    return sent;
  }

  /** Sends this Hello, unless the plugin has had one. It must get exactly one. */
  sendHello(message: Message): void {
    if (!this.hasReceivedHello) this.peer.forward(message);
    this.hasReceivedHello = true;
  }

  /** Sends the Hello of an engine of this version, unless the plugin has had one. Every engine offers the socket. */
  sendHelloOf(version: string): void {
    const hello = helloMessage({ ...this.hello, version }, { features: [{ name: "LocalSocket" }] });
    this.sendHello(this.peer.encode(hello.view()));
  }

  /** Makes a call before relaying has begun, and returns the whole reply message. */
  request(call: "Metadata" | "Signature"): Promise<Cursor> {
    const id = nextRequestId();
    const reply = this.peer.takeReply(id);
    this.sendHelloOf(this.hello.version);
    this.peer.send(callMessage(id, call));
    return waitFor(reply, this.peer, this.options);
  }

  /** Says Goodbye and waits for the exit, so that no other instance starts while this one saves its state. */
  async stop(): Promise<void> {
    const { peer, child } = this;
    // A launcher may have exited and left the real plugin on its pipes. Only the end of the output shows that one's exit.
    const exited = runningChildren.has(child) ? child.exited : peer.ended;
    this.sendHelloOf(this.hello.version);
    peer.send(GOODBYE);
    await settlesWithin(Promise.all([peer.close(), exited]), EXIT_TIMEOUT_MS, this.options.signal);
  }

  /** After a failed handshake. A program that never answered a probe is the only one that is ever killed. */
  private async abandon(): Promise<void> {
    if (this.ownHello) await this.stop();
    else if (this.options.isProbe) this.child.kill("SIGKILL");
    this.peer.transport?.close();
  }
}

/** Waits for something that the plugin should send, and throws if its output ends or the signal fires first. */
function waitFor<T>(wanted: Promise<T>, peer: Peer, { path, signal }: LaunchOptions): Promise<T> {
  return new Promise((resolve, reject) => {
    // Registered first, so that it wins if the plugin has both answered and exited.
    wanted.then(resolve, reject);
    void peer.ended.then((error) =>
      reject(new BrokenPluginError(path, error?.message ?? "it exited during the handshake")),
    );
    if (signal?.aborted) reject(signal.reason);
    signal?.addEventListener("abort", () => reject(signal.reason));
  });
}

function spawnPlugin(options: LaunchOptions, args: readonly string[]): ChildProcess {
  const { path, shell, env, engineSocket, isProbe = false, stderr } = options;
  if (!existsSync(path)) {
    throw new UnusablePluginError(path, "is missing", "Run `evergreen add` to look for it, or reinstall the plugin");
  }
  if (!basename(path).startsWith(PLUGIN_PREFIX)) {
    throw new UnusablePluginError(path, `is not a plugin: its name must start with ${PLUGIN_PREFIX}`);
  }
  try {
    const command = [...(shell ? [shell, path] : commandLine(path, env)), ...args];
    const hasPipes = engineSocket === undefined;
    return spawnChild({ command, cwd: dirname(path), env, hasPipes, isProbe, stderr });
  } catch (error) {
    throw new UnusablePluginError(path, `cannot be started: ${(error as Error).message}`);
  }
}

/** Starts the process. `connected` resolves when `peer` has a transport to it. */
function launch(options: LaunchOptions, peer: Peer): { child: ChildProcess; connected: Promise<unknown> } {
  if (options.engineSocket === undefined) {
    const child = spawnPlugin(options, ["--stdio"]);
    if (child.pipes) peer.attach(pipeTransport(child.pipes, peer));
    return { child, connected: Promise.resolve() };
  }
  const { socket, cleanUp } = createSocketName(options.engineSocket);
  const connected = listenForPlugin(socket, peer).then((transport) => peer.attach(transport));
  const child = spawnPlugin(options, ["--local-socket", socket]);
  void child.exited.then(() => peer.transport || peer.end());
  return { child, connected: connected.then(cleanUp) };
}

function parseHello({ frame }: Message, path: string): Hello {
  try {
    return readHello(frame.fork());
  } catch (error) {
    throw new BrokenPluginError(path, (error as Error).message);
  }
}
