/** `nu-evergreen run` and `test`: what an author does after each edit. */
import { existsSync, type FSWatcher, readdirSync, realpathSync, rmSync, statSync, watch } from "node:fs";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { CODE, entryOf, sourcesOf, within } from "../shared/build/folder.ts";
import { readSettings, SETTINGS_FILE } from "../shared/build/settings.ts";
import { defaultNu, SCRATCH_PARENT, scratchFolder } from "../shared/testing/nu.ts";
import { authorEnvironment, FROM_SOURCE, sourceCommand } from "../shared/testing/source.ts";

/** An editor's save is several events. */
const SETTLE_MS = 50;

/** Longer than a plugin takes to give up on its handlers. A program that was left running may hold the pipe for ever. */
const LINGERING_MS = 1500;

let child: Bun.Subprocess | undefined;

/** Ends on these signals by `exit`, which removes the scratch folder, and takes the child along. */
function endOn(...signals: ("SIGINT" | "SIGTERM" | "SIGHUP")[]): void {
  for (const signal of signals) {
    process.on(signal, async () => {
      child?.kill(signal);
      await child?.exited;
      process.exit(128 + constants.signals[signal]);
    });
  }
}

/**
 * A plugin outlives its Nushell while a handler winds up, and may then warn of that. So that this comes before the next
 * prompt, the child gets one more pipe, which it passes on, and which ends when all have gone.
 */
async function handOver(
  command: readonly string[],
  cwd: string,
  env: Readonly<Record<string, string>>,
): Promise<number> {
  child = Bun.spawn([...command], {
    cwd,
    env: { ...process.env, PWD: cwd, ...env },
    stdio: ["inherit", "inherit", "inherit", process.platform === "win32" ? "ignore" : "pipe"],
  });
  const pipe = child.stdio[3];
  const code = await child.exited;
  if (typeof pipe === "number") await endOf(pipe);
  return code;
}

async function endOf(pipe: number): Promise<void> {
  const reader = Bun.file(pipe).stream().getReader();
  const timer = setTimeout(() => void reader.cancel(), LINGERING_MS);
  while (!(await reader.read()).done);
  clearTimeout(timer);
}

export async function run(folder: string, pipeline: string | undefined): Promise<number> {
  endOn("SIGTERM", "SIGHUP");
  // Ctrl-C is for Nushell, which gets it from the terminal.
  process.on("SIGINT", () => undefined);
  const command = await sourceCommand(defaultNu(), folder);
  // With a space, so that a leading minus is not taken for a flag.
  const rest = pipeline === undefined ? ["--no-history"] : ["--commands", pipeline.replace(/^-/, " -")];
  return handOver([...command, ...rest], process.cwd(), authorEnvironment());
}

async function runTests(folder: string, fromSource: boolean): Promise<number> {
  const scratch = scratchFolder();
  const env = { [SCRATCH_PARENT]: scratch, [FROM_SOURCE]: fromSource ? "1" : "" };
  const code = await handOver([process.execPath, "test", "--timeout", "60000"], realpathSync(folder), env);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  return code;
}

export function test(folder: string): Promise<number> {
  entryOf(folder);
  endOn("SIGINT", "SIGTERM", "SIGHUP");
  return runTests(folder, false);
}

function foldersFrom(folder: string): string[] {
  const inner = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."),
  );
  return [folder, ...inner.flatMap(({ name }) => foldersFrom(join(folder, name)))];
}

/** The author's own files that the plugin and its tests import or embed. None, while a slip keeps that from being known. */
async function usedBy(home: string): Promise<string[]> {
  try {
    const { assets, entrypoints, external } = readSettings(home);
    const files = foldersFrom(home).flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
    const tests = files.filter((file) => CODE.test(file) && /[._](?:test|spec)\.\w+$/.test(file));
    const sources = await sourcesOf([entryOf(home), ...entrypoints, ...tests], [...external, "nu-evergreen"]);
    return [...sources, ...assets].filter((path) => !/[\\/]node_modules[\\/]/.test(path));
  } catch {
    return [];
  }
}

/** Bun's own `--watch` sees only what the tests import, and the plugin runs in another process. */
export async function watchTests(folder: string): Promise<never> {
  entryOf(folder);
  endOn("SIGINT", "SIGTERM", "SIGHUP");
  const home = realpathSync(folder);
  const used = new Set([join(home, SETTINGS_FILE)]);
  let watchers: FSWatcher[] = [];
  let changed = Promise.withResolvers<void>();

  // Not every file, or a test that writes one would start itself again.
  function notice(path: string): void {
    if ((within(home, path) && CODE.test(path)) || [...used].some((it) => within(it, path))) changed.resolve();
  }

  for (;;) {
    changed = Promise.withResolvers();
    for (const path of await usedBy(home)) used.add(path);
    // Folders, since an editor may save by putting a new file in the old one's place.
    const present = [home, ...used].filter((path) => existsSync(path));
    const folders = new Set(
      present.flatMap((path) => (statSync(path).isDirectory() ? foldersFrom(path) : dirname(path))),
    );
    for (const watcher of watchers) watcher.close();
    watchers = [...folders].map((it) =>
      watch(it, (_, name) => notice(join(it, name ?? ""))).on("error", () => notice(it)),
    );
    await runTests(home, true);
    console.error("\nWaiting for a change; Ctrl-C ends.");
    await changed.promise;
    await Bun.sleep(SETTLE_MS);
  }
}
