/** The life of the bridge's process: start the plugin, exec or relay it, and let it exit in its own time. */
import { resolve } from "node:path";
import {
  closeStandardDescriptors,
  type Dialect,
  type Encoding,
  enterWithId,
  type Hello,
  helloMessage,
  isParentAlive,
  logFromEnvironment,
  NuError,
  readEngineHello,
  releaseOf,
  warn,
} from "#internal";
import { type Endpoint, PROGRAM } from "./endpoints.ts";
import { tryExec } from "./exec.ts";
import { ForegroundTracker } from "./foreground.ts";
import { pluginDialectOf } from "./legacy-releases.ts";
import { errorReply } from "./messages.ts";
import { Peer } from "./peer.ts";
import { pluginNameOf, resolvePluginFile } from "./plugin-file.ts";
import { PluginProcess } from "./plugin-process.ts";
import { restoreInheritedState } from "./process/inherited.ts";
import { forwardKill, SignalForwarder } from "./process/signals.ts";
import { routeMessages } from "./router.ts";
import { EXIT_TIMEOUT_MS, settlesWithin } from "./timeouts.ts";
import { connectToEngine, stdioTransport } from "./transports.ts";
import { DisconnectReporter, involvesUnknownRelease } from "./unknown-release.ts";

/** How long to read on after a plugin has crashed. One of its children may keep its output open. */
const DRAIN_TIMEOUT_MS = 200;

/** Until the plugin has started there is no connection to the engine, so its exit is noticed only by polling. */
const PARENT_POLL_MS = 500;

/** `socket` is the name of the engine's local socket, if it passed `--local-socket`. */
export async function runBridge(file: string, socket: string | undefined): Promise<never> {
  const path = resolvePluginFile(resolve(file));
  restoreInheritedState();
  process.on("exit", closeStandardDescriptors);
  const signals = new SignalForwarder();
  // Exiting closes the plugin's pipes, as the shell's exit would have.
  const parentWatch = setInterval(() => isParentAlive() || process.exit(1), PARENT_POLL_MS);

  const engine = new Peer(logFromEnvironment(PROGRAM));
  let engineHello: Promise<Hello> | undefined;
  const connectEngine = (encoding: Encoding): Promise<Hello> => {
    engineHello ??= connect(engine, socket, encoding);
    return engineHello;
  };
  try {
    const start = (): Promise<PluginProcess> => PluginProcess.start({ path, engineSocket: socket }, connectEngine);
    const plugin = (await tryExec(await start())) ?? (await start());
    const hello = await connectEngine(await plugin.peer.encoding);
    clearInterval(parentWatch);
    return await relay(pluginNameOf(path), engine, hello, plugin, signals);
  } catch (error) {
    // If nobody connects to its socket, the engine tries again on stdio, where the error can be reported.
    if (socket && !engineHello) process.exit(1);
    if (error instanceof NuError) return failFirstCall(engine, await connectEngine("msgpack"), error);
    warn(PROGRAM, `${path}: ${(error as Error).message}`);
    process.exit(1);
  }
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
  if (hello.version === plugin.hello.version) {
    engine.forward(await plugin.peer.firstMessage);
    plugin.sendHello(await engine.firstMessage);
  } else {
    engine.send(helloMessage(hello, plugin.hello).view());
    plugin.sendHello(plugin.peer.encode(helloMessage(plugin.hello, hello).view()));
  }
}

function endpointOf(peer: Peer, hello: Hello): Endpoint {
  return { peer, release: releaseOf(hello), dialect: pluginDialectOf(hello) as Dialect };
}

async function relay(
  name: string,
  engine: Peer,
  hello: Hello,
  plugin: PluginProcess,
  signals: SignalForwarder,
): Promise<never> {
  const { peer, child } = plugin;
  await exchangeHellos(engine, hello, plugin);
  const endpoints = { name, engine: endpointOf(engine, hello), plugin: endpointOf(peer, plugin.hello) };
  const reporter = involvesUnknownRelease(endpoints) ? new DisconnectReporter(endpoints) : undefined;
  routeMessages(endpoints, new ForegroundTracker(peer, child.pid, () => signals.leaveKeyboardSignals()), reporter);
  forwardKill(child);

  // A launcher may exit successfully and leave the real plugin running on its pipes, so only a crash ends the relay.
  void child.exited.then((code) => code === 0 || setTimeout(() => peer.end(), DRAIN_TIMEOUT_MS));
  const ended = await Promise.race([engine, peer].map(async (side) => ({ side, error: await side.ended })));
  if (ended.error) warn(PROGRAM, `the connection to plugin \`${name}\` is broken: ${ended.error.message}`);
  await reporter?.report(ended.side === peer);

  // A plugin that is still reading gets all that the engine has sent, however slowly it reads.
  const delivered = peer.close();
  // After a protocol error the engine may still be waiting for a reply, which it does until the bridge exits.
  if (!ended.error) await Promise.race([peer.ended, delivered.then(() => Bun.sleep(EXIT_TIMEOUT_MS))]);
  await engine.close();
  // The engine learns from this exit that the output has ended, so it cannot wait long for a plugin that lives on. On
  // Windows the exit also ends the plugin, which therefore gets longer, and has no limit once the engine has gone.
  const isWindows = process.platform === "win32";
  if (isWindows && ended.side === engine && !ended.error) await child.exited;
  const hasExited = await settlesWithin(child.exited, isWindows ? EXIT_TIMEOUT_MS : DRAIN_TIMEOUT_MS);
  process.exit((hasExited ? await child.exited : undefined) ?? 1);
}
