/** Runs a child process that owns the terminal, and passes signals on to it. */
import { constants } from "node:os";

/**
 * Longer than a plugin waits for its handlers when it shuts down. A limit is needed because a background program that
 * the user started may keep the pipe open forever.
 */
const DESCENDANT_EXIT_TIMEOUT_MS = 1500;

let child: Bun.Subprocess | undefined;

/** On these signals, stops the child and calls `process.exit`, so that temporary directories are removed. */
export function exitOnSignals(...signals: ("SIGINT" | "SIGTERM" | "SIGHUP")[]): void {
  for (const signal of signals) {
    process.on(signal, async () => {
      child?.kill(signal);
      await child?.exited;
      process.exit(128 + constants.signals[signal]);
    });
  }
}

/**
 * Runs the command and returns its exit code. A plugin can outlive its Nushell while a handler cleans up, and may print
 * a warning then. To show that warning before the next shell prompt, the child gets an extra pipe. Its descendants
 * inherit the pipe, so it closes once they have all exited.
 */
export async function runWithTerminal(
  command: readonly string[],
  cwd: string,
  env: Readonly<Record<string, string>>,
): Promise<number> {
  child = Bun.spawn([...command], {
    cwd,
    env: { ...process.env, PWD: cwd, ...env },
    stdio: ["inherit", "inherit", "inherit", process.platform === "win32" ? "ignore" : "pipe"],
  });
  const pipe = child.stdio[3];
  const code = await child.exited;
  if (typeof pipe === "number") await waitForPipeClose(pipe);
  return code;
}

async function waitForPipeClose(pipe: number): Promise<void> {
  const reader = Bun.file(pipe).stream().getReader();
  const timer = setTimeout(() => void reader.cancel(), DESCENDANT_EXIT_TIMEOUT_MS);
  while (!(await reader.read()).done);
  clearTimeout(timer);
}
