/** Starts another author's plugin, and reads from its Hello which release it was built for. */
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { type Cursor, type Encoding, type Hello, helloMessage, readHello, releaseOf } from "#internal";
import { BrokenPluginError, PluginTooOldError, UnusablePluginError } from "./errors.ts";
import { pluginDialectOf } from "./legacy/releases.ts";
import { callMessage, GOODBYE, nextRequestId } from "./messages.ts";
import { type Message, Peer } from "./peer.ts";
import { commandLine, PLUGIN_PREFIX } from "./plugin-file.ts";
import { type ChildProcess, spawnChild } from "./process/spawn.ts";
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
  /** Without a signal there is no time limit, as in Nushell. */
  readonly signal?: AbortSignal | undefined;
}

/** Returns the Hello to send to a plugin that waits for the engine's before it sends its own. */
export type HelloProvider = (encoding: Encoding) => Promise<Hello>;

/** A plugin that has sent no Hello this long after its encoding is assumed to be waiting for the engine's. */
const UNPROMPTED_HELLO_TIMEOUT_MS = 100;

/** How long a plugin that was started only to be inspected has to clean up before it is killed. */
const STOP_TIMEOUT_MS = 500;

/** A running plugin whose Hello has been read. */
export class PluginProcess {
  readonly child: ChildProcess;
  readonly peer: Peer;
  readonly hello: Hello;
  /** The Hello as it arrived, for an engine of the same version. */
  readonly helloMessage: Message;
  /** Whether the plugin has been sent a Hello. It must get exactly one. */
  hasReceivedHello: boolean;
  private readonly options: LaunchOptions;

  private constructor(options: LaunchOptions, child: ChildProcess, peer: Peer, first: Message, wasPrompted: boolean) {
    this.options = options;
    this.child = child;
    this.peer = peer;
    this.helloMessage = first;
    this.hello = parseHello(first, options.path);
    this.hasReceivedHello = wasPrompted;
  }

  /**
   * A Rust plugin sends its Hello unprompted, and exits if it receives another release's. Other plugins wait for the
   * engine's Hello first. If such a plugin then names another version, it is restarted and sent its own.
   */
  static async start(options: LaunchOptions, provideHello: HelloProvider, isRestart = false): Promise<PluginProcess> {
    const peer = new Peer();
    const { child, connected } = launch(options, peer);
    try {
      await waitFor(connected, peer, options);
      const encoding = await waitFor(peer.encoding, peer, options);
      const needsPrompt =
        isRestart || !(await Promise.race([peer.firstMessage, Bun.sleep(UNPROMPTED_HELLO_TIMEOUT_MS)]));
      const sent = needsPrompt ? await provideHello(encoding) : undefined;
      if (sent) peer.send(helloMessage(sent, sent).view());
      const plugin = new PluginProcess(
        options,
        child,
        peer,
        await waitFor(peer.firstMessage, peer, options),
        needsPrompt,
      );
      if (!sent || isRestart || plugin.hello.version === sent.version) return plugin;
      await plugin.stop();
      return await PluginProcess.start(options, async () => plugin.hello, true);
    } catch (error) {
      child.kill("SIGKILL");
      peer.transport?.close();
      throw error;
    }
  }

  /** Sends the Hello of an engine of this version, unless the plugin has had one. Every engine offers the socket. */
  sendHello(version: string = this.hello.version): void {
    if (this.hasReceivedHello) return;
    this.hasReceivedHello = true;
    this.peer.send(helloMessage({ ...this.hello, version }, { features: [{ name: "LocalSocket" }] }).view());
  }

  /** Makes a call before relaying has begun, and returns the whole reply message. */
  request(call: "Metadata" | "Signature"): Promise<Cursor> {
    const id = nextRequestId();
    const reply = this.peer.takeReply(id);
    this.sendHello();
    this.peer.send(callMessage(id, call));
    return waitFor(reply, this.peer, this.options);
  }

  /** Stops the plugin as Nushell does, so that it can remove a lock or temporary file before it is started again. */
  async stop(): Promise<void> {
    const timer = setTimeout(() => this.child.kill("SIGKILL"), STOP_TIMEOUT_MS);
    this.sendHello();
    this.peer.send(GOODBYE);
    await Promise.all([this.peer.close(), this.child.exited]);
    clearTimeout(timer);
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
  const { path, shell, env, engineSocket, isProbe = false } = options;
  if (!existsSync(path)) {
    throw new UnusablePluginError(path, "is missing", "Run `evergreen add` to look for it, or reinstall the plugin");
  }
  if (!basename(path).startsWith(PLUGIN_PREFIX)) {
    throw new UnusablePluginError(path, `is not a plugin: its name must start with ${PLUGIN_PREFIX}`);
  }
  try {
    const hasPipes = engineSocket === undefined;
    return spawnChild({ command: commandLine(path, shell, args), cwd: dirname(path), env, hasPipes, isProbe });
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
  let hello: Hello;
  try {
    hello = readHello(frame.fork());
  } catch (error) {
    throw new BrokenPluginError(path, (error as Error).message);
  }
  if (!pluginDialectOf(hello)) throw new PluginTooOldError(path, releaseOf(hello));
  return hello;
}
