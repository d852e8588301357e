/** Creates directories and author projects for tests, and runs the CLI in them. */
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createTempDirectory, type ProcessResult, runProgram } from "../nu.ts";
import { ROOT } from "./engines.ts";

type Files = Readonly<Record<string, string | Uint8Array>>;

/** Writes the files into `folder`, by default a new temporary directory, and returns that directory. */
export function writeFiles(files: Files, folder: string = createTempDirectory()): string {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), content);
  }
  return folder;
}

/** Creates an author's project that links to this checkout. Its name has shell metacharacters, to expose bad quoting. */
export function createProject(files: Files): string {
  const name = process.platform === "win32" ? "it's %a% é" : `it's "a" $(b) é`;
  const folder = writeFiles({ "package.json": "{}", ...files }, join(createTempDirectory(), name));
  mkdirSync(join(folder, "node_modules/@types"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/nu-evergreen"), "junction");
  symlinkSync(join(ROOT, "node_modules/@types/bun"), join(folder, "node_modules/@types/bun"), "junction");
  return folder;
}

export const CLI: readonly string[] = [process.execPath, join(ROOT, "scripts/launcher.js")];

export function runCli(
  cwd: string,
  args: readonly string[],
  env: Record<string, string | undefined> = {},
): Promise<ProcessResult> {
  return runProgram([...CLI, ...args], { cwd, env });
}
