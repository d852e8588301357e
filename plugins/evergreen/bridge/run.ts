/** The life of the bridge's process: it steps aside or relays, and leaves nothing behind when either side ends. */
import { resolve } from "node:path";
import {
  closeStandardDescriptors,
  type Dialect,
  dialectOf,
  type Encoding,
  enterWithId,
  type Hello,
  helloMessage,
  helloReply,
  NuError,
  readHello,
  releaseOf,
  tooOldMessage,
  warn,
} from "#internal";
import { ArgumentResolver, argumentsDiffer } from "./arguments/resolver.ts";
import { execPlugin, mayStepAside } from "./exec.ts";
import { type LaunchOptions, type PluginProcess, pluginNameOf, running, startPlugin } from "./handshake.ts";
import { LegacyAdapter } from "./legacy/adapter.ts";
import { pluginDialectOf, predates } from "./legacy/releases.ts";
import { errorReply } from "./messages.ts";
import { type Message, Peer } from "./peer.ts";
import { type Endpoint, type Endpoints, Relay } from "./relay.ts";
import { connectToEngine, stdioTransport } from "./transports.ts";

const PROGRAM = "nu_plugin_evergreen";

/** How long a plugin has to end by itself once the engine has gone, and then to obey SIGTERM. */
const GRACE_MS = 1000;

/** A child of the plugin may keep its output open after it has ended. */
const LAST_WORDS_MS = 200;

/** `socket` is the engine's, if it has moved to one. */
export async function runBridge(file: string, socket: string | undefined): Promise<never> {
  const path = resolve(file);
  guardProcess();
  const engine = new Peer();
  let greeting: Promise<Hello> | undefined;
  const greetEngine = (encoding: Encoding): Promise<Hello> => {
    greeting ??= connect(engine, socket, encoding);
    return greeting;
  };
  try {
    const launch: LaunchOptions = { path, mode: socket ? "socket" : "stdio" };
    let plugin = await startPlugin(launch, greetEngine);
    if (mayStepAside(plugin)) {
      await execPlugin(launch, plugin, socket ? ["--local-socket", socket] : ["--stdio"]);
      plugin = await startPlugin(launch, greetEngine);
    }
    return await relay(pluginNameOf(path), engine, await greetEngine(await plugin.peer.encoding), plugin);
  } catch (error) {
    // The engine goes back to stdio if nobody connects, and the fault can be told there.
    if (socket && !greeting) process.exit(1);
    if (error instanceof NuError) return refuse(engine, await greetEngine("msgpack"), error);
    warn(PROGRAM, `${path}: ${(error as Error).message}`);
    process.exit(1);
  }
}

function guardProcess(): void {
  process.on("exit", () => {
    for (const child of running) child.kill("SIGKILL");
    closeStandardDescriptors();
  });
  for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => void stopPlugins().then(() => process.exit(1)));
  // A plugin that has the terminal shares its process group with us, and these keys are meant for it.
  for (const signal of ["SIGINT", "SIGQUIT"]) process.on(signal, () => undefined);
}

async function stopPlugins(): Promise<void> {
  for (const child of running) child.kill("SIGTERM");
  await Promise.race([Promise.all([...running].map((child) => child.exited)), Bun.sleep(GRACE_MS)]);
}

async function connect(engine: Peer, socket: string | undefined, encoding: Encoding): Promise<Hello> {
  engine.attach(socket ? await connectToEngine(socket, engine) : stdioTransport(engine)).announce(encoding);
  const first = await Promise.race([engine.firstMessage, engine.ended]);
  if (!first) process.exit(0);
  if (first instanceof Error) throw first;
  const hello = readHello(first.frame.fork());
  if (!dialectOf(hello)) throw new Error(tooOldMessage(hello));
  return hello;
}

/** Gives the fault as the reply to a call, where Nushell shows it and `try` catches it. The next call starts afresh. */
async function refuse(engine: Peer, hello: Hello, error: NuError): Promise<never> {
  engine.send(helloReply(hello).view());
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

function sideOf(peer: Peer, hello: Hello): Endpoint {
  return { peer, release: releaseOf(hello), dialect: pluginDialectOf(hello) as Dialect };
}

async function relay(name: string, engine: Peer, hello: Hello, plugin: PluginProcess): Promise<never> {
  const { peer, child } = plugin;
  // A named pipe is not offered, since that has never been run.
  const isSame = hello.version === plugin.hello.version && process.platform !== "win32";
  if (isSame) engine.forward(plugin.helloMessage);
  else engine.send(helloReply(hello, process.platform === "win32" ? undefined : plugin.hello).view());
  if (!plugin.hasReceivedHello && isSame) peer.forward(await engine.firstMessage);
  else if (!plugin.hasReceivedHello) peer.send(helloMessage(plugin.hello, hello).view());
  carry({ name, engine: sideOf(engine, hello), plugin: sideOf(peer, plugin.hello) });

  const pluginGone = Promise.race([peer.ended, child.exited.then(() => Bun.sleep(LAST_WORDS_MS))]);
  const fault = await Promise.race([engine.ended, pluginGone]);
  if (fault) warn(PROGRAM, `the connection to ${name} is broken: ${fault.message}`);
  void peer.close();
  await Promise.race([child.exited.then(() => pluginGone), Bun.sleep(GRACE_MS)]);
  await engine.close();
  await stopPlugins();
  process.exit(child.exitCode ?? 1);
}

function carry(endpoints: Endpoints): void {
  const { engine, plugin } = endpoints;
  const [down, up] = [new Relay(endpoints, "engine"), new Relay(endpoints, "plugin")];
  const early = predates(plugin.dialect, "signals") ? new LegacyAdapter(endpoints) : undefined;
  const toPlugin = (message: Message, fault?: string): void => {
    if (!early?.intercept(message)) down.forward(message, fault);
  };
  const resolver = argumentsDiffer(engine.dialect, plugin.dialect)
    ? new ArgumentResolver(endpoints, toPlugin)
    : undefined;
  const toEngine = (message: Message): void => {
    if (resolver?.consumeResponse(message)) return;
    const kept = early ? early.fromPlugin(message) : message;
    if (kept) up.forward(kept);
  };
  const caughtUp = (): void => {
    plugin.peer.flush();
    engine.peer.flush();
  };
  plugin.peer.listen({ message: toEngine, batchEnd: caughtUp });
  engine.peer.listen({ message: resolver ? (message) => resolver.fromEngine(message) : toPlugin, batchEnd: caughtUp });
}
