/** Measures the CPU time and peak memory of Nushell code or of a program. It reads /proc, and so needs Linux. */
import { join, resolve } from "node:path";
import { createTempDirectory, defaultNu, runScript } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { PEAK } from "./report.ts";

/** The directory in which the measured code runs. */
export const cwd: string = createTempDirectory();

const dist = resolve(process.env.DIST ?? join(ROOT, "dist"));

/** Every plugin but the bridge, whose commands manage the registry and process no data. */
export const executables: readonly string[] = [...new Bun.Glob("nu_plugin_*").scanSync(dist)]
  .filter((file) => file !== "nu_plugin_evergreen")
  .map((file) => join(dist, file));

export async function evaluate<T>(script: string, plugins: readonly string[] = executables): Promise<T> {
  return JSON.parse(await runScript(defaultNu(), plugins, `${PEAK}\n${script} | to json`, { cwd }));
}

export interface Cost {
  /** Milliseconds of CPU time for one call. */
  readonly cpu: number;
  /** Peak memory in MiB. */
  readonly peak: number;
}

export interface Run {
  /** Nushell code for the input, which is evaluated before the measurement. */
  readonly input: string;
  readonly code: string;
  /** Linux counts CPU time in steps of 10 ms, so short work is repeated. */
  readonly calls: number;
}

export interface RunResult extends Cost {
  /** The sizes of the input and of the result together, in MiB. */
  readonly data: number;
  /** Whether the result was refused for being over a limit. */
  readonly isRefused: boolean;
}

const USAGE = `def usage [pids] {
  let ticks = ($pids | each {|pid| open --raw $"/proc/($pid)/stat" | split row ') ' | last | split row ' ' | skip 11 | first 2 })
  let peak = (open --raw $"/proc/($pids | last)/status" | parse --regex 'VmHWM:\\s+(?<size>\\d+)' | get 0.size | into int)
  {cpu: (10 * ($ticks | flatten | into int | math sum)), peak: ($peak / 1024)}
}`;

/**
 * Does the runs in order in a new Nushell. The time is that of Nushell and the plugin together, so that it can be
 * compared with a built-in command's. The memory is the plugin's, or Nushell's if there is none. A process has only one
 * peak, so the runs must go from small to large.
 */
export async function measureRuns(runs: readonly Run[], plugin: string | undefined): Promise<RunResult[]> {
  const steps = runs.map(
    ({ input, code, calls }) => `(do {
      let input = (${input})
      let before = (usage $pids)
      let call = {|| $input | ${code} | collect }
      let result = (try { for _ in 1..<${calls} { do $call }; {value: (do $call)} } catch {|error|
        if $error.debug !~ 'nu_evergreen::limit' { error make {msg: $error.debug} }
      })
      let after = (usage $pids)
      let data = ([$input $result] | to msgpack | bytes length) / 2 ** 20
      {cpu: (($after.cpu - $before.cpu) / ${calls}), peak: $after.peak, data: $data, isRefused: ($result == null)}
    })`,
  );
  const script = `${USAGE}
    $env.config.plugin_gc.default.enabled = false
    let pids = ([$nu.pid] ++ (plugin list).pid)
    [${steps.join("\n")}]`;
  return evaluate(script, plugin ? [plugin] : []);
}

/**
 * Runs a program with a file as its input, under GNU time, since a direct child's peak would include our own memory.
 * Returns undefined if either program is not installed.
 */
export async function measureProgram(command: readonly string[], file: string): Promise<Cost | undefined> {
  if (!Bun.which("time") || !Bun.which(command[0] as string)) return undefined;
  const child = Bun.spawn(["time", "--format", "%M", ...command], {
    stdin: Bun.file(join(cwd, file)),
    // Not /dev/null, for which `grep` stops at the first match.
    stdout: Bun.file(join(cwd, "output")),
    stderr: "pipe",
  });
  const kibibytes = Number(await child.stderr.text());
  if ((await child.exited) !== 0) return undefined;
  return { cpu: Number(child.resourceUsage()?.cpuTime.total) / 1000, peak: kibibytes / 1024 };
}
