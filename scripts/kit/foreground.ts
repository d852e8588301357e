/** Gives the terminal to a child, and ends together with it. */
import { constants } from "node:os";

/** Longer than a plugin takes to give up on its handlers. A program that was left running may hold the pipe for ever. */
const DESCENDANT_EXIT_TIMEOUT_MS = 1500;

let child: Bun.Subprocess | undefined;

/** Ends on these signals by `exit`, which removes the scratch folder, and takes the child along. */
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
 * A plugin outlives its Nushell while a handler winds up, and may then warn of that. So that this comes before the next
 * prompt, the child gets one more pipe, which it passes on, and which ends when all have gone.
 */
export async function runInForeground(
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
