import { dirname } from "node:path";

/** Long enough for a loaded machine. A plugin that has started exits at once, because its input is empty. */
const STARTUP_TIMEOUT_MS = 60_000;

/**
 * Starts a plugin as Nushell would, and returns its error output if it fails. Through Nushell the same error appears
 * twice, followed by an unrelated one about buffers.
 */
export async function tryStart(file: string, interpreter?: string): Promise<string | undefined> {
  const child = Bun.spawn([...(interpreter ? [interpreter] : []), file, "--stdio"], {
    cwd: dirname(file),
    env: process.env,
    stdio: ["ignore", "ignore", "pipe"],
    timeout: STARTUP_TIMEOUT_MS,
    killSignal: "SIGKILL",
  });
  const [stderr, code] = await Promise.all([child.stderr.text(), child.exited]);
  if (code === 0) return undefined;
  return child.signalCode === "SIGKILL" ? `${stderr}It did not call serve() within a minute.` : stderr;
}
