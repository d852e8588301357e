/**
 * `make test-windows`: runs the tests with Bun and Nushell for Windows, under Wine. `nushell.ts` builds that Nushell, and
 * `wine.ts` and `wine-gaps.c` make Wine able to run both.
 */
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { WINE_DIST } from "../../../shared/testing/support/engines.ts";
import { bundledPlugins, ROOT } from "../../bundled-plugins.ts";
import { checkRequirements, wine } from "../platforms/emulators.ts";
import { buildWindowsNushell } from "./nushell.ts";
import { copyForWine, startWine, stopWine, toWinePath, WINE_ENV } from "./wine.ts";

/** The slow tests, and those that need what this Wine lacks: junctions, or make and TypeScript for Windows. */
const EXCLUDED = [
  "**/*.slow.test.ts",
  "scripts/dev/**",
  "scripts/kit/**",
  "shared/build/**",
  "shared/declare/editor.test.ts",
  "shared/serve/serve.test.ts",
];

function run(command: readonly string[], cwd: string, env: Record<string, string | undefined> = {}): void {
  const { success } = Bun.spawnSync([...command], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "inherit", "inherit"],
  });
  if (!success) throw new Error(`${command.join(" ")} failed`);
}

/** Downloads this version of Bun for Windows unless it is cached, and returns a copy that Wine can run. */
function fetchWindowsBun(): string {
  const directory = join(ROOT, ".cache/windows", `bun-${Bun.version}`);
  const bun = join(directory, "bun.exe");
  if (existsSync(bun)) return bun;
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, "package.json"), "{}");
  run([process.execPath, "add", "--os=win32", `@oven/bun-windows-x64@${Bun.version}`], directory);
  copyForWine(join(directory, "node_modules/@oven/bun-windows-x64/bin/bun.exe"), bun);
  return bun;
}

checkRequirements([wine]);
const { nu, inc } = buildWindowsNushell();
const bun = fetchWindowsBun();

function runWindowsBun(...args: string[]): void {
  // Windows programs would misread the Unix paths in these variables.
  const unset = Object.keys(process.env).filter((name) => /^(?:PWD|TMPDIR|XDG_.*)$/.test(name));
  const env = {
    ...Object.fromEntries(unset.map((name) => [name, undefined])),
    NU: toWinePath(nu),
    RUST_INC_PLUGIN: toWinePath(inc),
    TEST_UNDER_WINE: "1",
  };
  run([...WINE_ENV, "wine", bun, ...args], ROOT, env);
}

startWine();
try {
  // The plugins are built under Wine too, because only a native build is compiled ahead of time, as a release is.
  for (const plugin of [...bundledPlugins(), join(ROOT, "shared/demo")]) {
    runWindowsBun("scripts/cli.ts", "build", relative(ROOT, plugin), "--outdir", toWinePath(WINE_DIST));
  }
  const filter = process.env.ONLY ? [process.env.ONLY, "shared/testing/plugins.test.ts"] : [];
  runWindowsBun("test", "--timeout", "180000", ...filter, ...EXCLUDED.flatMap((it) => ["--path-ignore-patterns", it]));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  stopWine();
}
