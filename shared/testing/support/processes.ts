/** Waits for other processes. The waits have no timeout, because the test's timeout ends them. */
import { readFileSync } from "node:fs";
import { isAlive } from "../../transport/liveness.ts";

/** The id of a process that has just exited. */
export function unusedPid(): number {
  return Bun.spawnSync([process.execPath, "--version"]).pid;
}

/** Waits until these processes have exited. */
export async function waitForExit(...pids: readonly number[]): Promise<void> {
  while (pids.some(isAlive)) await Bun.sleep(50);
}

function cpuTimeMs(pid: number): number {
  if (process.platform === "linux") {
    // User time and system time, in hundredths of a second.
    const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "").split(" ").slice(11);
    return (Number(user) + Number(system)) * 10;
  }
  const time = Bun.spawnSync(["ps", "-o", "time=", "-p", String(pid)]).stdout.toString();
  return time.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0) * 1000;
}

/** Waits until a process has used this much more CPU time. Unlike a sleep, this is reliable on a busy machine. */
export async function waitForCpuTime(pid: number, milliseconds: number): Promise<void> {
  // Windows has no quick way to read another process's CPU time.
  if (process.platform === "win32") return Bun.sleep(milliseconds);
  const targetMs = cpuTimeMs(pid) + milliseconds;
  while (cpuTimeMs(pid) < targetMs) await Bun.sleep(10);
}
