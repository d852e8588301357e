import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { quote } from "../value/quote.ts";

const onWindows = process.platform === "win32";

/** The npm package that holds Nushell for this machine, and the program's place in it. */
export const NU_PACKAGE: string = `@nushell/${onWindows ? "windows" : process.platform}-${process.arch}`;
export const NU_PROGRAM: string = join("bin", onWindows ? "nu.exe" : "nu");

/** The engine that `NU` names, by path or on PATH. */
export function chosenNu(): string | undefined {
  const { NU } = process.env;
  return NU ? (Bun.which(NU) ?? resolve(NU)) : undefined;
}

export function defaultNu(): string {
  const chosen = chosenNu();
  if (chosen) return chosen;
  const wrapper = dirname(Bun.resolveSync("nushell/package.json", import.meta.dir));
  return join(dirname(Bun.resolveSync(`${NU_PACKAGE}/package.json`, wrapper)), NU_PROGRAM);
}

/** Names a folder that the parent process will remove, since Bun's test runner does not emit `exit`. */
export const SCRATCH_PARENT = "NU_EVERGREEN_SCRATCH";

let scratch: string | undefined;

/** A new folder that is removed when the process ends. */
export function scratchFolder(): string {
  if (!scratch) {
    scratch = mkdtempSync(join(process.env[SCRATCH_PARENT] || tmpdir(), "nu-evergreen-"));
    process.on("exit", removeScratch);
  }
  return mkdtempSync(join(scratch, "d"));
}

/** Windows refuses while a plugin that is about to exit still runs from there. */
export function removeScratch(): void {
  if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  scratch = undefined;
  process.off("exit", removeScratch);
}

export interface ProcessResult {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunOptions {
  readonly cwd?: string | undefined;
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  readonly stdin?: string | Uint8Array;
}

export async function runProgram(
  command: readonly string[],
  { cwd, env, stdin }: RunOptions = {},
): Promise<ProcessResult> {
  const child = Bun.spawn([...command], {
    cwd: cwd ?? process.cwd(),
    // Nushell believes PWD over its real folder.
    env: { ...process.env, PWD: resolve(cwd ?? "."), ...env },
    stdin: stdin === undefined ? "ignore" : Buffer.from(stdin),
    stderr: "pipe",
  });
  const [stdout, stderr, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { code, stdout, stderr };
}

const releases = new Map<string, string>();

export function nuVersion(nu: string): string {
  const release = releases.get(nu) ?? Bun.spawnSync([nu, "--version"]).stdout.toString().trim();
  releases.set(nu, release);
  return release;
}

export function nuMinorVersion(nu: string): number {
  const [major, minor] = nuVersion(nu).split(".").map(Number);
  if (minor === undefined) throw new Error(`${nu} does not give a version`);
  return major === 0 ? minor : Number.POSITIVE_INFINITY;
}

/** Starts Nushell with these plugins, and with nothing of the user's own configuration. */
export function nuCommand(nu: string, executables: readonly string[]): string[] {
  const paths = executables.map((path) => resolve(path));
  // From 0.111 the flag is repeated, and 0.112 takes a list for one path. Before then it must be a list.
  const values = nuMinorVersion(nu) >= 111 ? paths : [`[${paths.map(quote).join(" ")}]`];
  return [nu, "--no-config-file", ...values.flatMap((value) => ["--plugins", value])];
}

/** What a script prints under the Nushell that `command` starts. If it fails, so does this, with Nushell's message. */
export async function outputOf(command: readonly string[], script: string, options?: RunOptions): Promise<string> {
  const { code, stdout, stderr } = await runProgram([...command, "--commands", script], options);
  if (code !== 0) throw new Error(stderr || `Nushell exited with ${code}`);
  forwardWarnings(stderr);
  return stdout;
}

/** The kit's warnings to a plugin's author fail no test, and must still be seen. */
export function forwardWarnings(printed: string): void {
  for (const [line] of printed.matchAll(/nu_plugin_\S+: warning: .*/g)) console.error(line);
}

export async function runScript(
  nu: string,
  executables: readonly string[],
  script: string,
  options?: RunOptions,
): Promise<string> {
  return outputOf(nuCommand(nu, executables), script, options);
}
