/** `nu-evergreen test --watch`. */
import { existsSync, type FSWatcher, readdirSync, realpathSync, statSync, watch } from "node:fs";
import { dirname, join } from "node:path";
import { findEntryPoint, isWithin, listSourceFiles, SOURCE_FILE_PATTERN } from "../../shared/build/folder.ts";
import { readSettings, SETTINGS_FILE } from "../../shared/build/settings.ts";
import { exitOnSignals } from "./foreground.ts";
import { runTests } from "./test-plugin.ts";

/** An editor's save is several events. */
const DEBOUNCE_MS = 50;

function listDirectories(folder: string): string[] {
  const inner = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."),
  );
  return [folder, ...inner.flatMap(({ name }) => listDirectories(join(folder, name)))];
}

/** The author's own files that the plugin and its tests import or embed. None, while a slip keeps that from being known. */
async function listDependencies(home: string): Promise<string[]> {
  try {
    const { assets, entrypoints, external } = readSettings(home);
    const files = listDirectories(home).flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
    const tests = files.filter((file) => SOURCE_FILE_PATTERN.test(file) && /[._](?:test|spec)\.\w+$/.test(file));
    const sources = await listSourceFiles(
      [findEntryPoint(home), ...entrypoints, ...tests],
      [...external, "nu-evergreen"],
    );
    return [...sources, ...assets].filter((path) => !/[\\/]node_modules[\\/]/.test(path));
  } catch {
    return [];
  }
}

/** Bun's own `--watch` sees only what the tests import, and the plugin runs in another process. */
export async function watchTests(folder: string): Promise<never> {
  findEntryPoint(folder);
  exitOnSignals("SIGINT", "SIGTERM", "SIGHUP");
  const home = realpathSync(folder);
  const used = new Set([join(home, SETTINGS_FILE)]);
  let watchers: FSWatcher[] = [];
  let changed = Promise.withResolvers<void>();

  // Not every file, or a test that writes one would start itself again.
  function notice(path: string): void {
    if ((isWithin(home, path) && SOURCE_FILE_PATTERN.test(path)) || [...used].some((it) => isWithin(it, path)))
      changed.resolve();
  }

  for (;;) {
    changed = Promise.withResolvers();
    for (const path of await listDependencies(home)) used.add(path);
    // Folders, since an editor may save by putting a new file in the old one's place.
    const present = [home, ...used].filter((path) => existsSync(path));
    const folders = new Set(
      present.flatMap((path) => (statSync(path).isDirectory() ? listDirectories(path) : dirname(path))),
    );
    for (const watcher of watchers) watcher.close();
    watchers = [...folders].map((it) =>
      watch(it, (_, name) => notice(join(it, name ?? ""))).on("error", () => notice(it)),
    );
    await runTests(home, true);
    console.error("\nWaiting for a change; Ctrl-C ends.");
    await changed.promise;
    await Bun.sleep(DEBOUNCE_MS);
  }
}
