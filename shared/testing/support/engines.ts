/** The Nushell releases and plugin executables that this project's own tests run. */
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pluginName } from "../../build/folder.ts";
import { NU_PACKAGE, NU_PROGRAM, nuFromEnvironment, nuMinorVersion, nuVersion, runProgram } from "../nu.ts";

export const ROOT: string = join(import.meta.dir, "../../..");

/** One version of each minor release, from 0.98 on, that is published on npm. */
const RELEASES = ["0.98.0", "0.101.0", "0.107.0", "0.108.0", "0.109.1", "0.114.1", "0.115.1"];

export interface TestEngine {
  readonly release: string;
  readonly minor: number;
  readonly nu: string;
}

export function describeEngine(nu: string): TestEngine {
  return { release: nuVersion(nu), minor: nuMinorVersion(nu), nu };
}

async function fetchRelease(release: string): Promise<TestEngine> {
  const directory = join(ROOT, ".cache/nu", release);
  const nu = join(directory, "node_modules", NU_PACKAGE, NU_PROGRAM);
  if (!existsSync(nu)) {
    mkdirSync(directory, { recursive: true });
    writeFileSync(join(directory, "package.json"), "{}");
    const { code, stderr } = await runProgram([process.execPath, "add", `${NU_PACKAGE}@${release}`], {
      cwd: directory,
    });
    if (code !== 0) throw new Error(`cannot install Nushell ${release}:\n${stderr}`);
  }
  return { release, minor: Number(release.split(".")[1]), nu };
}

const chosen = nuFromEnvironment();

/** `make test-windows` sets this variable. Only one release is built for it, which `NU` selects. */
export const IS_WINE: boolean = Boolean(process.env.TEST_UNDER_WINE);

/** Every release in `RELEASES`, oldest first, downloaded on first use. */
export const NPM_ENGINES: readonly TestEngine[] =
  IS_WINE && chosen ? [describeEngine(chosen)] : await Promise.all(RELEASES.map(fetchRelease));

function oldestAndNewest(engines: readonly TestEngine[]): readonly TestEngine[] {
  return engines.filter((_, index) => index === 0 || index === engines.length - 1);
}

/** `make test` runs the oldest and the newest release. `make test-all` sets `EVERY_RELEASE` to run them all. */
const DEFAULT_ENGINES = process.env.EVERY_RELEASE ? NPM_ENGINES : oldestAndNewest(NPM_ENGINES);

/** The releases to test on: the one that `NU` selects, or else the defaults. */
export const ENGINES: readonly TestEngine[] = chosen ? [describeEngine(chosen)] : DEFAULT_ENGINES;
export const NEWEST = ENGINES.at(-1) as TestEngine;

/** The releases for a test that is too slow to run on all of `ENGINES`. */
export const OLDEST_AND_NEWEST: readonly TestEngine[] = oldestAndNewest(ENGINES);

/** The two releases for a test of an upgrade. They must differ, so `NU` replaces `LATEST` only if it is not older. */
export const EARLIEST = NPM_ENGINES[0] as TestEngine;
export const LATEST = (
  NPM_ENGINES.some(({ minor }) => minor > NEWEST.minor) ? NPM_ENGINES.at(-1) : NEWEST
) as TestEngine;

/** The builds for Wine have a directory of their own, because the installer would find them in `dist/`. */
export const WINE_DIST: string = join(ROOT, ".cache/wine-dist");

/** Returns the executable that `make` builds from a plugin's directory. */
export function executableOf(folder: string): string {
  const directory = IS_WINE ? WINE_DIST : join(ROOT, dirname(folder) === "plugins" ? "dist" : ".cache");
  return join(directory, `nu_plugin_${pluginName(folder)}${process.platform === "win32" ? ".exe" : ""}`);
}

export const LEN: string = executableOf("plugins/len");
export const ULID: string = executableOf("plugins/ulid");
export const STR_TOOLS: string = executableOf("plugins/str-tools");
export const EVERGREEN: string = executableOf("plugins/evergreen");
export const DEMO: string = executableOf("shared/demo");

export const BUNDLED_FOLDERS: readonly string[] = [...new Bun.Glob("plugins/*/main.ts").scanSync(ROOT)]
  .map((main) => `plugins/${basename(dirname(main))}`)
  .sort();
export const BUNDLED_EXECUTABLES: readonly string[] = BUNDLED_FOLDERS.map(executableOf);
