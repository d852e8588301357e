/**
 * Changes a registry file so that no crash and no other writer of ours can damage it. `install.nu` keeps the same rules.
 *
 * A writer puts a ticket beside the file, named for its process, and goes on only if it then sees no other. The ticket
 * is also its copy of the registry, so one rename both puts that in place and ends its turn.
 */
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";

/** An older ticket is one whose process number has been given to another program. */
const LONGEST_TURN_MS = 60_000;

export function readOrEmpty(path: string): Buffer {
  return fs.existsSync(path) ? fs.readFileSync(path) : Buffer.alloc(0);
}

/** One that was killed may stay a zombie for ever, in a container whose first process reaps none. */
function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // It may end between the two, and then reading fails.
    return !/\) Z /.test(readOrEmpty(`/proc/${pid}/stat`).toString());
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Clears away those that were left behind. */
function hasOtherTickets(file: string): boolean {
  const prefix = `${basename(file)}.turn-`;
  return fs.readdirSync(dirname(file)).some((name) => {
    const pid = name.startsWith(prefix) ? Number(name.slice(prefix.length)) : 0;
    if (!(pid > 0) || pid === process.pid) return false;
    const ticket = join(dirname(file), name);
    const written = fs.statSync(ticket, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Math.abs(Date.now() - written) < LONGEST_TURN_MS && isRunning(pid)) return true;
    if (written > 0) fs.rmSync(ticket, { force: true });
    return false;
  });
}

/** It has no `await`, so calls in this process take turns too. */
function attempt(file: string, edit: (old: Uint8Array) => Uint8Array): boolean {
  const ticket = `${file}.turn-${process.pid}`;
  fs.writeFileSync(ticket, "");
  try {
    if (hasOtherTickets(file)) return false;
    const old = readOrEmpty(file);
    if (fs.existsSync(file)) fs.chmodSync(ticket, fs.statSync(file).mode);
    fs.writeFileSync(ticket, edit(old), { flush: true });
    // Nushell's own `plugin add` takes no ticket.
    if (!readOrEmpty(file).equals(old)) return false;
    fs.renameSync(ticket, file);
    return true;
  } finally {
    fs.rmSync(ticket, { force: true });
  }
}

export async function editFile(
  path: string,
  edit: (old: Uint8Array) => Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  fs.mkdirSync(dirname(path), { recursive: true });
  // A link stays a link, also one that leads nowhere yet.
  if (fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) fs.closeSync(fs.openSync(path, "a"));
  const file = fs.existsSync(path) ? fs.realpathSync(path) : path;
  while (!signal.aborted && !attempt(file, edit)) await Bun.sleep(10 + Math.random() * 40);
}
