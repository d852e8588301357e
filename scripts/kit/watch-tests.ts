/** `nu-evergreen test --watch`: reruns a plugin's tests on its source after each change. */
import { existsSync, type FSWatcher, readdirSync, realpathSync, statSync, watch } from "node:fs";
import { dirname, join } from "node:path";
import { findEntryPoint, isWithin, listSourceFiles, SOURCE_FILE_PATTERN } from "../../shared/build/folder.ts";
import { readSettings, SETTINGS_FILE } from "../../shared/build/settings.ts";
import { exitOnSignals } from "./foreground.ts";
import { runTests } from "./test-plugin.ts";

/** Saving a file in an editor causes several events, which should start only one run. */
const DEBOUNCE_MS = 50;

function listDirectories(folder: string): string[] {
  const subdirectories = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."),
  );
  return [folder, ...subdirectories.flatMap(({ name }) => listDirectories(join(folder, name)))];
}

/** The files outside node_modules that the plugin and its tests import or embed. Empty while an error prevents bundling. */
async function listDependencies(pluginDirectory: string): Promise<string[]> {
  try {
    const { assets, entrypoints, external } = readSettings(pluginDirectory);
    const files = listDirectories(pluginDirectory).flatMap((folder) =>
      readdirSync(folder).map((name) => join(folder, name)),
    );
    const tests = files.filter((file) => SOURCE_FILE_PATTERN.test(file) && /[._](?:test|spec)\.\w+$/.test(file));
    const sources = await listSourceFiles(
      [findEntryPoint(pluginDirectory), ...entrypoints, ...tests],
      [...external, "nu-evergreen"],
    );
    return [...sources, ...assets].filter((path) => !/[\\/]node_modules[\\/]/.test(path));
  } catch {
    return [];
  }
}

/** Bun's `--watch` is not enough: it sees only what the tests import, and the plugin runs in another process. */
export async function watchTests(folder: string): Promise<never> {
  findEntryPoint(folder); // Throws if the directory is not a plugin.
  exitOnSignals("SIGINT", "SIGTERM", "SIGHUP");
  const pluginDirectory = realpathSync(folder);
  const dependencies = new Set([join(pluginDirectory, SETTINGS_FILE)]);
  let watchers: FSWatcher[] = [];
  let changed = Promise.withResolvers<void>();

  // Only code and dependencies count. Otherwise a test that writes a file would trigger its own rerun.
  function onFileEvent(path: string): void {
    if (
      (isWithin(pluginDirectory, path) && SOURCE_FILE_PATTERN.test(path)) ||
      [...dependencies].some((it) => isWithin(it, path))
    )
      changed.resolve();
  }

  for (;;) {
    changed = Promise.withResolvers();
    for (const path of await listDependencies(pluginDirectory)) dependencies.add(path);
    // Directories are watched instead of files, because an editor may save by replacing the file.
    const existing = [pluginDirectory, ...dependencies].filter((path) => existsSync(path));
    const folders = new Set(
      existing.flatMap((path) => (statSync(path).isDirectory() ? listDirectories(path) : dirname(path))),
    );
    for (const watcher of watchers) watcher.close();
    watchers = [...folders].map((it) =>
      watch(it, (_, name) => onFileEvent(join(it, name ?? ""))).on("error", () => onFileEvent(it)),
    );
    await runTests(pluginDirectory, true);
    console.error("\nWaiting for a change. Press Ctrl-C to exit.");
    await changed.promise;
    await Bun.sleep(DEBOUNCE_MS);
  }
}
