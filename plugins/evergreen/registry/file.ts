/**
 * Edits the registry file so that neither a crash nor a concurrent writer can damage it.
 *
 * A writer creates a lock file beside the registry, named after its process id, and proceeds only if it then sees no
 * other. It writes the new registry into its lock file, so one rename both commits the change and releases the lock.
 */
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { isAlive } from "#internal";
import { realPath } from "../bridge/index.ts";

/** Released versions look for lock files by this name, so it cannot change. */
const LOCK_INFIX = ".turn-";

/** A lock file this old is stale even if its process id is in use, because ids are reused. */
const STALE_LOCK_MS = 60_000;

/** How long to retry a rename on Windows, where it fails while another process has the file open. */
const RENAME_TIMEOUT_MS = 5000;

type Edit = (old: Uint8Array) => Uint8Array;

export function readOrEmpty(path: string): Buffer {
  return fs.existsSync(path) ? fs.readFileSync(path) : Buffer.alloc(0);
}

function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

/** Also removes the stale lock files that it finds. */
function isLockedByOther(file: string): boolean {
  const prefix = basename(file) + LOCK_INFIX;
  return fs.readdirSync(dirname(file)).some((name) => {
    const pid = name.startsWith(prefix) ? Number(name.slice(prefix.length)) : 0;
    if (!(pid > 0) || pid === process.pid) return false;
    const lock = join(dirname(file), name);
    const modified = fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Math.abs(Date.now() - modified) < STALE_LOCK_MS && isAlive(pid)) return true;
    if (modified > 0) fs.rmSync(lock, { force: true });
    return false;
  });
}

/** Gives the new file the old one's owner and mode. Returns false if this user may not give it that owner. */
function copyOwnership(from: string, to: string): boolean {
  const old = fs.statSync(from, { throwIfNoEntry: false });
  // Root must not leave a user with a new registry that the user cannot write either.
  const { uid, gid } = old ?? fs.statSync(process.getuid?.() === 0 ? dirname(from) : to);
  if (old) fs.chmodSync(to, old.mode);
  try {
    const created = fs.statSync(to);
    if (created.uid !== uid || created.gid !== gid) fs.chownSync(to, uid, gid);
    return true;
  } catch (error) {
    if (errorCode(error) === "EPERM") return false;
    throw error;
  }
}

/** A rename would detach the file from its other hard links, or from a `plugin add` that has just emptied it. */
function mustKeepInode(file: string): boolean {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats !== undefined && (stats.nlink > 1 || stats.size === 0);
}

/** Returns false if it must be retried. It is synchronous, so two calls in this process cannot interleave. */
function tryEdit(file: string, edit: Edit): boolean {
  const lock = file + LOCK_INFIX + process.pid;
  fs.writeFileSync(lock, "");
  try {
    if (isLockedByOther(file)) return false;
    const old = readOrEmpty(file);
    const canReplace = copyOwnership(file, lock) && !mustKeepInode(file);
    const contents = edit(old);
    fs.writeFileSync(lock, contents, { flush: true });
    // Nushell's own `plugin add` takes no lock, so the file may have changed since it was read.
    if (!readOrEmpty(file).equals(old)) return false;
    // Writing in place, as Nushell does, is the only way to keep another user's ownership, or the inode.
    if (canReplace) fs.renameSync(lock, file);
    else fs.writeFileSync(file, contents, { flush: true });
    return true;
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

function isSharingViolation(error: unknown): boolean {
  const isRename = (error as NodeJS.ErrnoException).syscall === "rename";
  return process.platform === "win32" && isRename && ["EPERM", "EACCES", "EBUSY"].includes(errorCode(error));
}

/** Replaces the file's contents with the result of `edit`, which may be called more than once. Rejects on abort. */
export async function editFile(path: string, edit: Edit, signal: AbortSignal): Promise<void> {
  fs.mkdirSync(dirname(path), { recursive: true });
  // A symbolic link must stay a link. If it is dangling, this creates its target, so that it can be resolved.
  if (fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) fs.closeSync(fs.openSync(path, "a"));
  const file = fs.existsSync(path) ? realPath(path) : path;
  // A rename would replace a read-only file without complaint.
  if (fs.existsSync(file)) fs.accessSync(file, fs.constants.W_OK);
  let renameDeadline: number | undefined;
  for (;;) {
    signal.throwIfAborted();
    try {
      if (tryEdit(file, edit)) return;
    } catch (error) {
      renameDeadline ??= Date.now() + RENAME_TIMEOUT_MS;
      if (!isSharingViolation(error) || Date.now() > renameDeadline) throw error;
    }
    await Bun.sleep(10 + Math.random() * 40);
  }
}
