/** The engines and executables that this project's own tests run. */
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chosenNu, NU_PACKAGE, NU_PROGRAM, nuMinorVersion, nuVersion, runProgram } from "../nu.ts";

export const ROOT: string = join(import.meta.dir, "../../..");

/** Every release from 0.98 on that npm has, less patch releases. */
const RELEASES = ["0.98.0", "0.101.0", "0.107.0", "0.108.0", "0.109.1", "0.114.1", "0.115.1"];

export interface TestEngine {
  readonly release: string;
  readonly minor: number;
  readonly nu: string;
}

export function identify(nu: string): TestEngine {
  return { release: nuVersion(nu), minor: nuMinorVersion(nu), nu };
}

async function fetchRelease(release: string): Promise<TestEngine> {
  const home = join(ROOT, ".cache/nu", release);
  const nu = join(home, "node_modules", NU_PACKAGE, NU_PROGRAM);
  if (!existsSync(nu)) {
    mkdirSync(home, { recursive: true });
    writeFileSync(join(home, "package.json"), "{}");
    const { code, stderr } = await runProgram([process.execPath, "add", `${NU_PACKAGE}@${release}`], { cwd: home });
    if (code !== 0) throw new Error(`cannot install Nushell ${release}:\n${stderr}`);
  }
  return { release, minor: Number(release.split(".")[1]), nu };
}

const chosen = chosenNu();

/** Oldest first. */
export const FROM_NPM: readonly TestEngine[] = await Promise.all(RELEASES.map(fetchRelease));

/** Of those, the ones that `make test` runs. `make test-all` asks for every one. */
const USUAL = process.env.EVERY_RELEASE ? FROM_NPM : [FROM_NPM[0], FROM_NPM.at(-1)];

export const ENGINES = (chosen ? [identify(chosen)] : USUAL) as readonly TestEngine[];
export const NEWEST = ENGINES.at(-1) as TestEngine;

const suffix = process.platform === "win32" ? ".exe" : "";

export const LEN: string = join(ROOT, `dist/nu_plugin_len${suffix}`);
export const ULID: string = join(ROOT, `dist/nu_plugin_ulid${suffix}`);
export const STR_TOOLS: string = join(ROOT, `dist/nu_plugin_str_tools${suffix}`);
export const EVERGREEN: string = join(ROOT, `dist/nu_plugin_evergreen${suffix}`);
export const DEMO: string = join(ROOT, `.cache/nu_plugin_demo${suffix}`);
export const SHIPPED: readonly string[] = [LEN, ULID, STR_TOOLS, EVERGREEN];
