/** Finds and runs Nushell, and manages temporary directories, for the test kit, the CLI and this project's tests. */
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { quote } from "../value/quote.ts";

const isWindows = process.platform === "win32";

/** The npm package that contains Nushell for this platform, and the path of `nu` inside it. */
export const NU_PACKAGE: string = `@nushell/${isWindows ? "windows" : process.platform}-${process.arch}`;
export const NU_PROGRAM: string = join("bin", isWindows ? "nu.exe" : "nu");

/** The Nushell that the `NU` environment variable selects, either as a path or as a program on PATH. */
export function nuFromEnvironment(): string | undefined {
  const { NU } = process.env;
  return NU ? (Bun.which(NU) ?? resolve(NU)) : undefined;
}

/** The Nushell that `NU` selects, or else the one installed with this package. */
export function defaultNu(): string {
  const chosen = nuFromEnvironment();
  if (chosen) return chosen;
  const wrapper = dirname(Bun.resolveSync("nushell/package.json", import.meta.dir));
  return join(dirname(Bun.resolveSync(`${NU_PACKAGE}/package.json`, wrapper)), NU_PROGRAM);
}

/**
 * The environment variable that says where to create temporary directories. Bun's test runner does not emit `exit`, so
 * the parent process sets this and removes the directory afterwards.
 */
export const TEMP_PARENT_VARIABLE = "NU_EVERGREEN_SCRATCH";

let scratch: string | undefined;

/**
 * Creates an empty directory, which is removed when the process exits. Its path is resolved, as Nushell would report it:
 * the temporary directory is behind a link on macOS, and may have a short name such as `RUNNER~1` on Windows.
 */
export function createTempDirectory(): string {
  if (!scratch) {
    scratch = realpathSync.native(mkdtempSync(join(process.env[TEMP_PARENT_VARIABLE] || tmpdir(), "nu-evergreen-")));
    process.on("exit", removeTempDirectories);
  }
  return mkdtempSync(join(scratch, "d"));
}

/** Retries, because Windows cannot delete the executable of a plugin that is still exiting. */
export function removeTempDirectories(): void {
  if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  scratch = undefined;
  process.off("exit", removeTempDirectories);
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
    // Nushell takes its current directory from PWD, not from the operating system.
    env: { ...process.env, PWD: resolve(cwd ?? "."), ...env },
    stdin: stdin === undefined ? "ignore" : Buffer.from(stdin),
    stderr: "pipe",
  });
  const [stdout, stderr, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { code, stdout, stderr };
}

const versionCache = new Map<string, string>();

export function nuVersion(nu: string): string {
  const release = versionCache.get(nu) ?? Bun.spawnSync([nu, "--version"]).stdout.toString().trim();
  versionCache.set(nu, release);
  return release;
}

export function nuMinorVersion(nu: string): number {
  const [major, minor] = nuVersion(nu).split(".").map(Number);
  if (minor === undefined) throw new Error(`${nu} did not print a version`);
  return major === 0 ? minor : Number.POSITIVE_INFINITY;
}

/** The command that starts Nushell with these plugins, and without the user's configuration. */
export function nuCommand(nu: string, executables: readonly string[]): string[] {
  const paths = executables.map((path) => resolve(path));
  // Before 0.111 `--plugins` requires a list. From 0.111 the flag is repeated, and 0.112 reads a list as a single path.
  const values = nuMinorVersion(nu) >= 111 ? paths : [`[${paths.map(quote).join(" ")}]`];
  return [nu, "--no-config-file", ...values.flatMap((value) => ["--plugins", value])];
}

/** Runs a script in the Nushell that `command` starts, and returns its stdout. On failure, throws Nushell's message. */
export async function runNuCommand(command: readonly string[], script: string, options?: RunOptions): Promise<string> {
  const { code, stdout, stderr } = await runProgram([...command, "--commands", script], options);
  if (code !== 0) throw new Error(stderr || `Nushell exited with ${code}`);
  forwardWarnings(stderr);
  return stdout;
}

/** Prints the library's warnings from captured output. They fail no test, so the author would otherwise miss them. */
export function forwardWarnings(printed: string): void {
  for (const [line] of printed.matchAll(/nu_plugin_\S+: warning: .*/g)) console.error(line);
}

export async function runScript(
  nu: string,
  executables: readonly string[],
  script: string,
  options?: RunOptions,
): Promise<string> {
  return runNuCommand(nuCommand(nu, executables), script, options);
}
