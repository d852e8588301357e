/** Starts somebody else's plugin, and learns which release it was built for. */
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, extname, join } from "node:path";
import type { Subprocess } from "bun";
import type { Encoding } from "../codec/channel.ts";
import { awaitPlugin, childLink } from "../link/links.ts";
import { dialectOf, type Hello, helloFor, readGreeting, releaseOf } from "../protocol/hello.ts";
import { OLDEST_RELEASE } from "../protocol/releases.ts";
import { NuError } from "../value/error.ts";
import { type Message, Peer } from "./peer.ts";

export interface Launch {
  readonly path: string;
  /** A program that it was registered to run under. */
  readonly shell?: string | undefined;
  /** `socket` leaves it the terminal. `probe` is `stdio` with nothing shown. */
  readonly mode: "stdio" | "socket" | "probe";
}

export interface Plugin {
  readonly child: Subprocess;
  readonly peer: Peer;
  readonly greeting: Message;
  readonly hello: Hello;
  /** Whether it has had a greeting already. */
  readonly greeted: boolean;
}

/** How long a plugin has to say what it is. */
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

/** The plugins that were started and have not ended. */
export const running: Set<Subprocess> = new Set();

export function nameOf(path: string): string {
  return basename(path, extname(path)).replace(/^nu_plugin_/, "");
}

function unusable(path: string, reason: string, help?: string): NuError {
  return new NuError(`${path} ${reason}`, {
    label: "this plugin cannot be run",
    help,
    code: "nu_evergreen::unusable_plugin",
  });
}

/** Waits for a plugin to do something, or says why it did not. */
async function before<T>(deadline: number, path: string, peer: Peer, wanted: Promise<T>): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<string>((resolve) => {
    timer = setTimeout(resolve, deadline - performance.now(), `it did not answer in ${PATIENCE_MS / 1000} seconds`);
  });
  // First, so that it wins where a plugin has both answered and ended.
  const done = wanted.then((result) => ({ result }));
  const gone = peer.ended.then((fault) => fault?.message ?? "it ended without a greeting");
  const outcome = await Promise.race([done, gone, late]);
  clearTimeout(timer);
  if (typeof outcome === "string") throw unusable(path, `is not a working Nushell plugin: ${outcome}`);
  return outcome.result;
}

function spawn({ path, shell, mode }: Launch, args: readonly string[]): Subprocess {
  if (!existsSync(path)) throw unusable(path, "is missing", "install it again, or remove it with `evergreen rm`");
  if (!basename(path).startsWith("nu_plugin_"))
    throw unusable(path, "is not a plugin: its name must start with nu_plugin_");
  const program = shell ? [shell] : (INTERPRETERS.get(extname(path)) ?? []);
  const io = mode === "socket" ? "inherit" : "pipe";
  try {
    const stdio = [io, io, mode === "probe" ? "ignore" : "inherit"] as ["pipe", "pipe", "inherit"];
    const child = Bun.spawn([...program, path, ...args], { cwd: dirname(path), stdio });
    running.add(child);
    void child.exited.then(() => running.delete(child));
    return child;
  } catch (error) {
    throw unusable(path, `cannot be started: ${(error as Error).message}`);
  }
}

/** Gives the process at once, and connects its peer in time. */
function start(launch: Launch, peer: Peer): { child: Subprocess; connected: Promise<unknown> } {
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
  const connected = awaitPlugin(socket, peer).then((link) => peer.attach(link));
  const child = spawn(launch, ["--local-socket", socket]);
  void child.exited.then(() => peer.link || peer.end());
  return { child, connected: connected.then(remove) };
}

/**
 * A Rust plugin greets unprompted, and exits if it is greeted by another release. Others wait for a greeting, which
 * `prompt` gives once the encoding is known. If that turns out to have been the wrong one, the plugin starts again.
 */
export async function meet(
  launch: Launch,
  prompt: (encoding: Encoding) => Promise<Hello>,
  again = false,
): Promise<Plugin> {
  const { path } = launch;
  const deadline = performance.now() + PATIENCE_MS;
  const peer = new Peer();
  const { child, connected } = start(launch, peer);
  try {
    await before(deadline, path, peer, connected);
    const offered = await prompt(await before(deadline, path, peer, peer.encoding));
    const greeted = again || !(await Promise.race([peer.firstMessage, Bun.sleep(UNPROMPTED_MS)]));
    if (greeted) peer.send(helloFor(offered, offered).view());
    const greeting = await before(deadline, path, peer, peer.firstMessage);
    const hello = helloIn(greeting, path);
    if (!greeted || again || hello.version === offered.version) return { child, peer, greeting, hello, greeted };
    child.kill("SIGKILL");
    return await meet(launch, async () => hello, true);
  } catch (error) {
    child.kill("SIGKILL");
    throw error;
  }
}

/** Thrown with the release, which is worth showing though it cannot be served. */
export class TooOld extends NuError {
  readonly release: string;

  constructor(path: string, release: string) {
    super(
      `${path} is too old: it was built for Nushell ${release}, and the bridge serves ${OLDEST_RELEASE} and later`,
      {
        label: "this plugin cannot be run",
        help: "install a newer version of it",
        code: "nu_evergreen::unusable_plugin",
      },
    );
    this.release = release;
  }
}

function helloIn({ frame }: Message, path: string): Hello {
  let hello: Hello;
  try {
    hello = readGreeting(frame.fork());
  } catch (error) {
    throw unusable(path, `is not a working Nushell plugin: ${(error as Error).message}`);
  }
  if (!dialectOf(hello)) throw new TooOld(path, releaseOf(hello));
  return hello;
}
