/** Starts somebody else's plugin, and learns which release it was built for. */
import { accessSync, constants, existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, extname, join } from "node:path";
import type { Subprocess } from "bun";
import { type Cursor, type Encoding, type Hello, helloMessage, NuError, readHello, releaseOf } from "#internal";
import { OLDEST_PLUGIN_RELEASE, pluginDialectOf } from "./legacy/releases.ts";
import { signatureCall } from "./messages.ts";
import { type Message, Peer } from "./peer.ts";
import { childLink, listenForPlugin } from "./transports.ts";

export interface LaunchOptions {
  readonly path: string;
  /** A program that it was registered to run under. */
  readonly shell?: string | undefined;
  /** In place of our own. */
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** How long it has to answer. */
  readonly patienceMs?: number | undefined;
  /** `socket` leaves it the terminal. `probe` is `stdio` with nothing shown. */
  readonly mode: "stdio" | "socket" | "probe";
}

export interface PluginProcess {
  readonly child: Subprocess;
  readonly peer: Peer;
  readonly helloMessage: Message;
  readonly hello: Hello;
  /** Whether it has had a greeting already. */
  readonly hasReceivedHello: boolean;
}

const PATIENCE_MS = 5000;

/** One that has not greeted this long after naming its encoding is taken to wait for the engine's greeting. */
const UNPROMPTED_MS = 100;

/** As Nushell starts scripts. Each gets the path as an argument of its own, so nothing reads it as a command line. */
const INTERPRETERS = new Map([
  [".nu", ["nu", "--stdin"]],
  [".py", ["python"]],
  [".rb", ["ruby"]],
  [".jar", ["java", "-jar"]],
]);
// Elsewhere the script's first line names its shell.
if (process.platform === "win32") INTERPRETERS.set(".sh", ["sh"]);

/** The plugins that were started and have not ended. */
export const running: Set<Subprocess> = new Set();

export function pluginNameOf(path: string): string {
  return basename(path, extname(path)).replace(/^nu_plugin_/, "");
}

/** Whether this is a file that Nushell could run as a plugin. */
export function isPluginFile(path: string): boolean {
  try {
    if (!basename(path).startsWith("nu_plugin_") || !statSync(path).isFile()) return false;
    if (INTERPRETERS.has(extname(path))) return true;
    accessSync(path, constants.X_OK);
    return process.platform !== "win32" || /\.(?:exe|cmd|bat)$/i.test(path);
  } catch {
    return false;
  }
}

class Unusable extends NuError {
  constructor(path: string, reason: string, help?: string) {
    super(`${path} ${reason}`, { label: "this plugin cannot be run", help, code: "nu_evergreen::unusable_plugin" });
  }
}

export class TooSlow extends Unusable {}

/** Thrown with the release, which is worth showing though it cannot be served. */
export class TooOld extends Unusable {
  readonly release: string;

  constructor(path: string, release: string) {
    const reason = `is too old: it was built for Nushell ${release}, and the bridge serves ${OLDEST_PLUGIN_RELEASE} and later`;
    super(path, reason, "install a newer version of it");
    this.release = release;
  }
}

const BROKEN = "is not a working Nushell plugin:";

/** Gives a function that waits for a plugin to do something, or says why it did not. All its waits share one limit. */
function waiterFor(
  { path, patienceMs = PATIENCE_MS }: LaunchOptions,
  peer: Peer,
): <T>(wanted: Promise<T>) => Promise<T> {
  const deadline = performance.now() + patienceMs;
  return async (wanted) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    // First, so that it wins where a plugin has both answered and ended.
    const done = wanted.then((result) => ({ result }));
    const gone = peer.ended.then((fault) => fault?.message ?? "it ended without a greeting");
    const late = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), deadline - performance.now());
    });
    const outcome = await Promise.race([done, gone, late]);
    clearTimeout(timer);
    if (!outcome) throw new TooSlow(path, `${BROKEN} it did not answer in ${patienceMs / 1000} seconds`);
    if (typeof outcome === "string") throw new Unusable(path, `${BROKEN} ${outcome}`);
    return outcome.result;
  };
}

export function commandLine({ path, shell }: LaunchOptions, args: readonly string[]): string[] {
  return [...(shell ? [shell] : (INTERPRETERS.get(extname(path)) ?? [])), path, ...args];
}

function spawn(launch: LaunchOptions, args: readonly string[]): Subprocess {
  const { path, mode, env } = launch;
  if (!existsSync(path)) throw new Unusable(path, "is missing", "install it again, or remove it with `evergreen rm`");
  if (!basename(path).startsWith("nu_plugin_"))
    throw new Unusable(path, "is not a plugin: its name must start with nu_plugin_");
  const io = mode === "socket" ? "inherit" : "pipe";
  try {
    const stdio = [io, io, mode === "probe" ? "ignore" : "inherit"] as ["pipe", "pipe", "inherit"];
    const child = Bun.spawn(commandLine(launch, args), { cwd: dirname(path), env, stdio });
    running.add(child);
    void child.exited.then(() => running.delete(child));
    return child;
  } catch (error) {
    throw new Unusable(path, `cannot be started: ${(error as Error).message}`);
  }
}

/** Gives the process at once, and connects its peer in time. */
function start(launch: LaunchOptions, peer: Peer): { child: Subprocess; connected: Promise<unknown> } {
  if (launch.mode !== "socket") {
    const child = spawn(launch, ["--stdio"]);
    peer.attach(childLink(child as Subprocess<"pipe", "pipe">, peer));
    return { child, connected: Promise.resolve() };
  }
  // Only its owner can enter the folder.
  const folder = mkdtempSync(join(tmpdir(), "nu-evergreen-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.on("exit", remove);
  const socket = join(folder, "socket");
  const connected = listenForPlugin(socket, peer).then((link) => peer.attach(link));
  const child = spawn(launch, ["--local-socket", socket]);
  void child.exited.then(() => peer.transport || peer.end());
  return { child, connected: connected.then(remove) };
}

/**
 * A Rust plugin greets unprompted, and exits if it is greeted by another release. Others wait for a greeting, which
 * `prompt` gives for their encoding. If that turns out to have been the wrong one, the plugin starts again.
 */
export async function startPlugin(
  launch: LaunchOptions,
  prompt: (encoding: Encoding) => Promise<Hello>,
  again = false,
): Promise<PluginProcess> {
  const peer = new Peer();
  const waitFor = waiterFor(launch, peer);
  const { child, connected } = start(launch, peer);
  try {
    await waitFor(connected);
    const encoding = await waitFor(peer.encoding);
    const greeted = again || !(await Promise.race([peer.firstMessage, Bun.sleep(UNPROMPTED_MS)]));
    const offered = greeted ? await prompt(encoding) : undefined;
    if (offered) peer.send(helloMessage(offered, offered).view());
    const greeting = await waitFor(peer.firstMessage);
    const hello = helloIn(greeting, launch.path);
    if (!offered || again || hello.version === offered.version)
      return { child, peer, helloMessage: greeting, hello, hasReceivedHello: greeted };
    child.kill("SIGKILL");
    return await startPlugin(launch, async () => hello, true);
  } catch (error) {
    child.kill("SIGKILL");
    throw error;
  }
}

export async function killPlugin({ child }: PluginProcess): Promise<void> {
  child.kill("SIGKILL");
  await child.exited;
}

/** Gives the whole reply, from a plugin that has not been greeted yet. */
export function askSignatures(launch: LaunchOptions, { peer, hello }: PluginProcess): Promise<Cursor> {
  const reply = Promise.withResolvers<Cursor>();
  peer.listen({
    message: ({ frame }) => frame.fork().variant() === "CallResponse" && reply.resolve(frame),
    batchEnd: () => undefined,
  });
  peer.send(helloMessage(hello).view());
  peer.send(signatureCall(0));
  return waiterFor(launch, peer)(reply.promise);
}

function helloIn({ frame }: Message, path: string): Hello {
  let hello: Hello;
  try {
    hello = readHello(frame.fork());
  } catch (error) {
    throw new Unusable(path, `${BROKEN} ${(error as Error).message}`);
  }
  if (!pluginDialectOf(hello)) throw new TooOld(path, releaseOf(hello));
  return hello;
}
