/** Sets up Wine 8, as Debian 12 has it, to run executables that were built with Bun or Rust. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";

const PREFIX = join(ROOT, ".cache/wine");

/** Maps each required program to the Debian package that provides it. */
export const WINE_REQUIREMENTS: Readonly<Record<string, string>> = {
  wine: "wine wine64",
  "x86_64-w64-mingw32-gcc": "gcc-mingw-w64-x86-64-win32",
};

/** Put this before `wine` or `wineserver`. Wine decodes file names and arguments according to `LANG`. */
export const WINE_ENV: readonly string[] = ["env", `WINEPREFIX=${PREFIX}`, "WINEDEBUG=-all", "LANG=C.UTF-8"];

/** Wine's services outlive the command that starts them, so they must not inherit a pipe. */
function run(...command: string[]): void {
  const { success } = Bun.spawnSync([...WINE_ENV, ...command], { stdio: ["ignore", "ignore", "ignore"] });
  if (!success) throw new Error(`${command.join(" ")} failed`);
}

function createPrefix(): void {
  const completed = join(PREFIX, ".done");
  if (existsSync(completed)) return;
  rmSync(PREFIX, { recursive: true, force: true });
  mkdirSync(PREFIX, { recursive: true });
  run("wine", "wineboot", "--init");
  run("wine", "winecfg", "-v", "win10");
  run("wineserver", "--wait");
  writeFileSync(completed, "");
}

/** Starts Wine's services. If a test started them, they would inherit its pipes and keep them open. */
export function startWine(): void {
  createPrefix();
  const library = join(PREFIX, "drive_c/windows/system32/bcryptprimitives.dll");
  run("x86_64-w64-mingw32-gcc", "-shared", "-o", library, join(import.meta.dir, "wine-gaps.c"), "-lntdll");
  stopWine();
  run("wineserver", "--persistent");
  run("wine", "cmd", "/c", "exit");
}

/** Stops every process of our own Wine prefix, and no other. */
export function stopWine(): void {
  for (const flag of ["--kill", "--wait"]) Bun.spawnSync([...WINE_ENV, "wineserver", flag]);
}

/** Bun imports `DiscardVirtualMemory`, which Wine 8 lacks. The copy imports the harmless `VirtualUnlock` instead. */
export function copyForWine(executable: string, copy: string): void {
  const bytes = readFileSync(executable);
  const missing = "DiscardVirtualMemory\0";
  for (let at = bytes.indexOf(missing); at >= 0; at = bytes.indexOf(missing, at)) {
    bytes.write("VirtualUnlock".padEnd(missing.length, "\0"), at);
  }
  writeFileSync(copy, bytes, { mode: 0o755 });
}

/** Wine shows the whole file system as drive Z. */
export function toWinePath(path: string): string {
  return `Z:${path.replaceAll("/", "\\")}`;
}
