/** The life of the bridge's process: start the plugin, exec or relay it, and make sure that it exits at the end. */
import { resolve } from "node:path";
import {
  closeStandardDescriptors,
  type Dialect,
  type Encoding,
  enterWithId,
  type Hello,
  helloMessage,
  logFromEnvironment,
  NuError,
  readEngineHello,
  releaseOf,
  warn,
} from "#internal";
import { type Endpoint, PROGRAM } from "./endpoints.ts";
import { execPlugin, shouldExec } from "./exec.ts";
import { type LaunchOptions, PluginProcess } from "./handshake.ts";
import { pluginDialectOf } from "./legacy/releases.ts";
import { errorReply } from "./messages.ts";
import { Peer } from "./peer.ts";
import { pluginNameOf, resolvePluginFile } from "./plugin-file.ts";
import { handleUnlessIgnored, restoreInheritedState } from "./process/inherited.ts";
import { isParentAlive } from "./process/parent.ts";
import { runningChildren } from "./process/spawn.ts";
import { routeMessages } from "./router.ts";
import { connectToEngine, stdioTransport } from "./transports.ts";
import { DisconnectReporter, involvesUnknownRelease } from "./unknown-release.ts";

/** How long a plugin has to save its state and exit after the engine has disconnected. Nushell itself sets no limit. */
const SHUTDOWN_TIMEOUT_MS = 10_000;

/** How long a plugin has to obey SIGTERM before it is killed. */
const TERMINATE_TIMEOUT_MS = 1000;

/** How long to read on after a plugin has crashed. One of its children may keep its output open. */
const DRAIN_TIMEOUT_MS = 200;

/** Until the plugin has started there is no connection to the engine, so its exit is noticed only by polling. */
const PARENT_POLL_MS = 500;

/** `socket` is the name of the engine's local socket, if it passed `--local-socket`. */
export async function runBridge(file: string, socket: string | undefined): Promise<never> {
  const path = resolvePluginFile(resolve(file));
  restoreInheritedState();
  stopChildrenOnExit();
  const parentWatch = setInterval(() => isParentAlive() || void terminate(), PARENT_POLL_MS);

  const engine = new Peer(logFromEnvironment(PROGRAM));
  let engineHello: Promise<Hello> | undefined;
  const connectEngine = (encoding: Encoding): Promise<Hello> => {
    engineHello ??= connect(engine, socket, encoding);
    return engineHello;
  };
  try {
    const options: LaunchOptions = { path, engineSocket: socket };
    const startedAt = performance.now();
    let plugin = await PluginProcess.start(options, connectEngine);
    if (await shouldExec(plugin, startedAt)) {
      await plugin.stop();
      execPlugin(path, socket ? ["--local-socket", socket] : ["--stdio"]);
      plugin = await PluginProcess.start(options, connectEngine);
    }
    const hello = await connectEngine(await plugin.peer.encoding);
    clearInterval(parentWatch);
    return await relay(pluginNameOf(path), engine, hello, plugin);
  } catch (error) {
    // If nobody connects to its socket, the engine tries again on stdio, where the error can be reported.
    if (socket && !engineHello) process.exit(1);
    if (error instanceof NuError) return failFirstCall(engine, await connectEngine("msgpack"), error);
    warn(PROGRAM, `${path}: ${(error as Error).message}`);
    process.exit(1);
  }
}

function stopChildrenOnExit(): void {
  process.on("exit", () => {
    for (const child of runningChildren) child.kill("SIGKILL");
    closeStandardDescriptors();
  });
  for (const signal of ["SIGTERM", "SIGHUP"] as const) handleUnlessIgnored(signal, () => void terminate());
  // A plugin in the foreground shares the bridge's process group, and Ctrl-C and Ctrl-\ are meant for the plugin.
  for (const signal of ["SIGINT", "SIGQUIT"] as const) handleUnlessIgnored(signal, () => undefined);
}

async function terminate(): Promise<never> {
  const children = [...runningChildren];
  for (const child of children) child.kill("SIGTERM");
  await Promise.race([Promise.all(children.map((child) => child.exited)), Bun.sleep(TERMINATE_TIMEOUT_MS)]);
  process.exit(1);
}

/** Announces the encoding to the engine, and returns the engine's Hello. */
async function connect(engine: Peer, socket: string | undefined, encoding: Encoding): Promise<Hello> {
  engine.attach(socket ? await connectToEngine(socket, engine) : stdioTransport(engine)).announce(encoding);
  const first = await Promise.race([engine.firstMessage, engine.ended]);
  if (!first) process.exit(0);
  if (first instanceof Error) throw first;
  return readEngineHello(first.frame.fork(), (rejection) => {
    engine.send(rejection.view());
    engine.flush();
  }).hello;
}

/** Sends the error as the reply to a call, so that Nushell shows it and `try` catches it. The next call starts over. */
async function failFirstCall(engine: Peer, hello: Hello, error: NuError): Promise<never> {
  engine.send(helloMessage(hello).view());
  engine.listen({
    message({ frame }) {
      if (frame.variant() !== "Call") return;
      engine.send(errorReply(enterWithId(frame), error));
      engine.end();
    },
    batchEnd: () => engine.flush(),
  });
  await engine.ended;
  await engine.close();
  process.exit(1);
}

/** Tells each side that the other has its own version. Between equal versions, the Hellos pass through unchanged. */
async function exchangeHellos(engine: Peer, hello: Hello, plugin: PluginProcess): Promise<void> {
  const isSameVersion = hello.version === plugin.hello.version;
  if (isSameVersion) engine.forward(plugin.helloMessage);
  else engine.send(helloMessage(hello, plugin.hello).view());
  if (plugin.hasReceivedHello) return;
  if (isSameVersion) plugin.peer.forward(await engine.firstMessage);
  else plugin.peer.send(helloMessage(plugin.hello, hello).view());
}

function endpointOf(peer: Peer, hello: Hello): Endpoint {
  return { peer, release: releaseOf(hello), dialect: pluginDialectOf(hello) as Dialect };
}

async function relay(name: string, engine: Peer, hello: Hello, plugin: PluginProcess): Promise<never> {
  const { peer, child } = plugin;
  await exchangeHellos(engine, hello, plugin);
  const endpoints = { name, engine: endpointOf(engine, hello), plugin: endpointOf(peer, plugin.hello) };
  const reporter = involvesUnknownRelease(endpoints) ? new DisconnectReporter(endpoints) : undefined;
  routeMessages(endpoints, child.pid, reporter);

  // A launcher may exit successfully and leave the real plugin running on its pipes, so only a crash ends the relay.
  void child.exited.then((code) => code === 0 || setTimeout(() => peer.end(), DRAIN_TIMEOUT_MS));
  const ended = await Promise.race([engine, peer].map(async (side) => ({ side, error: await side.ended })));
  if (ended.error) warn(PROGRAM, `the connection to plugin \`${name}\` is broken: ${ended.error.message}`);
  await reporter?.report(ended.side === peer);

  void peer.close();
  // After a protocol error the engine may still be waiting for a reply, which it does until the bridge exits.
  setTimeout(terminate, ended.error ? DRAIN_TIMEOUT_MS : SHUTDOWN_TIMEOUT_MS);
  await peer.ended;
  await engine.close();
  process.exit((await child.exited) ?? 1);
}
