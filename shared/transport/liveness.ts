/** Whether another process is still running. */
import { readFileSync } from "node:fs";

const parentPid = process.ppid;

/** A zombie counts as exited, because in a container without an init process it is never reaped. */
export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !isZombie(pid);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function isZombie(pid: number): boolean {
  try {
    return /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    // `/proc` is not mounted.
    return false;
  }
}

/** Whether the process that started this one is running. An orphan gets a new parent on Unix, but not on Windows. */
export function isParentAlive(): boolean {
  return process.platform === "win32" ? isAlive(parentPid) : process.ppid === parentPid;
}
