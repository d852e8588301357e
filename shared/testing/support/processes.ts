/** Waits for what other processes do. The test's own time limit ends each wait. */
import { readFileSync } from "node:fs";

/** One that has ended may stay a zombie for ever, in a container whose first process reaps none. */
function isAlive(pid: number): boolean {
  try {
    if (process.platform === "linux") return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Waits until these processes have ended. */
export async function waitForExit(...pids: readonly number[]): Promise<void> {
  while (pids.some(isAlive)) await Bun.sleep(50);
}

function processorMs(pid: number): number {
  if (process.platform === "linux") {
    // In hundredths of a second, for the program and for the kernel.
    const [own, system] = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "").split(" ").slice(11);
    return (Number(own) + Number(system)) * 10;
  }
  const time = Bun.spawnSync(["ps", "-o", "time=", "-p", String(pid)]).stdout.toString();
  return time.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0) * 1000;
}

/** Waits until a process has computed for this much longer, and so is deep in its work however busy the machine is. */
export async function waitForCpuTime(pid: number, milliseconds: number): Promise<void> {
  // Windows has no quick way to ask.
  if (process.platform === "win32") return Bun.sleep(milliseconds);
  const wanted = processorMs(pid) + milliseconds;
  while (processorMs(pid) < wanted) await Bun.sleep(10);
}
