/** Creates directories and author projects for tests, and runs the CLI in them. */
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type ProcessResult, runProgram, scratchFolder } from "../nu.ts";
import { ROOT } from "./engines.ts";

type Files = Readonly<Record<string, string | Uint8Array>>;

/** Writes the files into `folder`, by default a new temporary directory, and returns that directory. */
export function folderOf(files: Files, folder: string = scratchFolder()): string {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), content);
  }
  return folder;
}

/** Creates an author's project that links to this checkout. Its name has shell metacharacters, to expose bad quoting. */
export function projectOf(files: Files): string {
  const name = process.platform === "win32" ? "it's %a% é" : `it's "a" $(b) é`;
  const folder = folderOf({ "package.json": "{}", ...files }, join(scratchFolder(), name));
  mkdirSync(join(folder, "node_modules/@types"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/nu-evergreen"), "junction");
  symlinkSync(join(ROOT, "node_modules/@types/bun"), join(folder, "node_modules/@types/bun"), "junction");
  return folder;
}

export const CLI: readonly string[] = [process.execPath, join(ROOT, "scripts/launcher.js")];

export function cli(
  cwd: string,
  args: readonly string[],
  env: Record<string, string | undefined> = {},
): Promise<ProcessResult> {
  return runProgram([...CLI, ...args], { cwd, env });
}
