/** The Nushell releases and plugin executables that this project's own tests run. */
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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

export const OLDEST_AND_NEWEST = [...new Set([NPM_ENGINES[0], NPM_ENGINES.at(-1)])] as readonly TestEngine[];

/** `make test` runs the oldest and the newest release. `make test-all` sets `EVERY_RELEASE` to run them all. */
const DEFAULT_ENGINES = process.env.EVERY_RELEASE ? NPM_ENGINES : OLDEST_AND_NEWEST;

/** The releases to test on: the one that `NU` selects, or else the defaults. */
export const ENGINES = (chosen ? [describeEngine(chosen)] : DEFAULT_ENGINES) as readonly TestEngine[];
export const NEWEST = ENGINES.at(-1) as TestEngine;

/** The builds for Wine have a directory of their own, because the installer would find them in `dist/`. */
export const WINE_DIST: string = join(ROOT, ".cache/wine-dist");

function executable(directory: string, name: string): string {
  return join(
    IS_WINE ? WINE_DIST : join(ROOT, directory),
    `nu_plugin_${name}${process.platform === "win32" ? ".exe" : ""}`,
  );
}

export const LEN: string = executable("dist", "len");
export const ULID: string = executable("dist", "ulid");
export const STR_TOOLS: string = executable("dist", "str_tools");
export const EVERGREEN: string = executable("dist", "evergreen");
export const DEMO: string = executable(".cache", "demo");
export const BUNDLED_EXECUTABLES: readonly string[] = [LEN, ULID, STR_TOOLS, EVERGREEN];
