/**
 * Nushell's plugin registry. A second Nushell creates each new entry, in a temporary registry, so that it has the running
 * release's format. `format.ts` then splices the entries into the real registry, and `file.ts` writes that safely.
 */
import { existsSync, statSync } from "node:fs";
import { NuError, type NuRecord } from "nu-evergreen";
import { dialectOf, quote } from "#internal";
import { parentArguments, pluginNameOf } from "../bridge/index.ts";
import { isSameFile } from "../locations.ts";
import { runBuiltin } from "../nushell/builtins.ts";
import { runInChild } from "../nushell/child.ts";
import type { Nushell } from "../nushell/nushell.ts";
import { editFile, readOrEmpty } from "./file.ts";
import { hasCommands, type RegistryEntry, readEntries, withEntries, withPaths } from "./format.ts";

export interface ListedEntry extends RegistryEntry {
  /** False if the running release cannot decode the entry's signatures, and so has not loaded the plugin. */
  readonly isReadable: boolean;
}

/** `plugin add` empties the registry and then writes it. A file that changed this recently may be in that state. */
const WRITE_IN_PROGRESS_MS = 1000;

const CREATE_ENTRY = `try {
  if $env.PLUGIN_SHELL == '' { plugin add --plugin-config result $env.PLUGIN_FILE } else {
    plugin add --plugin-config result --shell $env.PLUGIN_SHELL $env.PLUGIN_FILE
  }
} catch {|error| print --stderr $error.msg; exit 1 }`;

function registryError(message: string, help?: string): NuError {
  return new NuError(message, { label: "cannot use the registry", help, code: "nu_plugin_evergreen::bad_registry" });
}

/** A registry file that is empty or cut short, which may only mean that another Nushell is writing it. */
class IncompleteRegistry extends Error {}

function parse(bytes: Uint8Array, mayBeEmpty: boolean): RegistryEntry[] {
  if (bytes.length === 0 && !mayBeEmpty) throw new IncompleteRegistry("it is empty, but it had plugins before");
  try {
    return readEntries(bytes);
  } catch (error) {
    throw new IncompleteRegistry((error as Error).message);
  }
}

/** Retries while the file may be in the middle of a write. `isSettled` is true on the last attempt. */
async function whenComplete<T>(file: string, attempt: (isSettled: boolean) => Promise<T>): Promise<T> {
  for (;;) {
    const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const isSettled = Math.abs(Date.now() - modified) > WRITE_IN_PROGRESS_MS;
    try {
      return await attempt(isSettled);
    } catch (error) {
      if (!(error instanceof IncompleteRegistry)) throw error;
      // The file's time is read again, because another write may have begun during the attempt.
      if (isSettled && modified === (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0)) {
        const help = "Nothing was changed. If another Nushell is writing it, try again. Otherwise delete the file";
        throw registryError(`Cannot read the plugin registry ${file}: ${error.message}`, help);
      }
    }
    await Bun.sleep(20);
  }
}

export class Registry {
  /** Undefined under `nu --no-config-file`. */
  readonly file: string | undefined;
  /** Whether this is the registry that the shell loads. */
  readonly isInUse: boolean;
  /** The entries when the command began. */
  readonly entries: readonly ListedEntry[];
  private readonly nushell: Nushell;

  private constructor(nushell: Nushell, file: string | undefined, isInUse: boolean, entries: readonly ListedEntry[]) {
    this.nushell = nushell;
    this.file = file;
    this.isInUse = isInUse;
    this.entries = entries;
  }

  /** Without `named`, reads the registry that the shell is using. */
  static async read(nushell: Nushell, named: string | undefined): Promise<Registry> {
    const [own] = nushell.pathsIn("plugin-path");
    const isInUse = (!named || named === own || isSameFile(named, own ?? "")) && (await usesRegistry());
    const file = named ?? (isInUse ? own : undefined);
    if (isInUse && !file) throw registryError("Cannot find the plugin registry", "Name it with --plugin-config");
    if (file === undefined) return new Registry(nushell, file, isInUse, []);

    // The shell has loaded evergreen from its registry, unless `--plugins` was given.
    const hadPlugins = isInUse && !parentArguments().some((argument) => /^--plugins\b/.test(argument));
    const entries = await whenComplete(file, async (isSettled) => {
      const stored = parse(readOrEmpty(file), !existsSync(file) || (isSettled && !hadPlugins));
      const invalid = stored.length > 0 ? await listInvalid(file, nushell) : [];
      return stored.map((entry) => ({ ...entry, isReadable: hasCommands(entry) && !invalid.includes(entry.name) }));
    });
    return new Registry(nushell, file, isInUse, entries);
  }

  /** Formats a command for the user to type, so that it acts on this registry. */
  suggest(command: string, ...args: readonly string[]): string {
    const flag = this.isInUse || this.file === undefined ? [] : ["--plugin-config", quote(this.file)];
    return `\`${[command, ...flag, ...args.map((word) => (/^[a-z][\w-]*$/i.test(word) ? word : quote(word)))].join(" ")}\``;
  }

  /** Has Nushell start a plugin and create its entry, without registering it. The entry keeps both paths as given. */
  async createEntry(name: string, filename: string, shell: string | undefined): Promise<ListedEntry> {
    const { env, signal } = this.nushell;
    const values = { PLUGIN_FILE: filename, PLUGIN_SHELL: shell ?? "" };
    const [entry] = readEntries(await runInChild(CREATE_ENTRY, { env: { ...env, ...values }, signal }));
    if (entry?.name !== name) throw new NuError(`${filename} no longer leads to the plugin ${name}`);
    // Nushell derives a plugin's name from its file, so a link that has another name cannot stand for the file.
    return {
      ...withPaths(entry, pluginNameOf(filename) === name ? filename : entry.filename, shell),
      isReadable: true,
    };
  }

  /** Writes all of these entries or none, and leaves every other entry as it is, byte for byte. */
  async update(changed: readonly RegistryEntry[]): Promise<void> {
    const { file } = this;
    if (changed.length === 0) return;
    if (file === undefined) {
      const help = "Start Nushell without --no-config-file, or name a registry with --plugin-config";
      throw registryError("This Nushell has no plugin registry", help);
    }
    const edit = (old: Uint8Array): Uint8Array => {
      const entries = new Map(parse(old, this.entries.length === 0).map((entry) => [entry.name, entry]));
      for (const entry of changed) {
        this.requireUnchanged(entries.get(entry.name), entry);
        entries.set(entry.name, entry);
      }
      // Nushell sorts entries by name, and their order decides which of two commands with the same name wins.
      const sorted = [...entries.values()].sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
      return withEntries(old, sorted, this.nushell.release);
    };
    await whenComplete(file, () => editFile(file, edit, this.nushell.signal)).catch((error: NodeJS.ErrnoException) => {
      throw error.syscall === undefined ? error : describeWriteError(file, error);
    });
  }

  /** Throws if another writer has registered or removed this plugin since it was read, unless in the way that is wanted. */
  private requireUnchanged(now: RegistryEntry | undefined, wanted: RegistryEntry): void {
    const before = this.entries.find(({ name }) => name === wanted.name);
    if ([before, wanted].some((entry) => entry?.filename === now?.filename && entry?.shell === now?.shell)) return;
    throw registryError(`Another Nushell has just changed the plugin ${wanted.name}`, "Nothing was changed. Try again");
  }
}

function describeWriteError(file: string, { code = "", syscall, message }: NodeJS.ErrnoException): NuError {
  if (!["EACCES", "EPERM", "EROFS"].includes(code)) {
    return registryError(`Cannot write the plugin registry ${file}: ${message}`);
  }
  const help = "Make the file and its directory writable, or name another registry with --plugin-config";
  const subject = syscall === "access" ? "The plugin registry" : "The directory of the plugin registry";
  return registryError(`${subject} ${file} is read-only`, help);
}

/** Only Nushell can tell whether it can decode an entry, and releases before 0.100 do not say. */
async function listInvalid(file: string, { version, signal }: Nushell): Promise<unknown[]> {
  if (!dialectOf({ protocol: "nu-plugin", version })?.listsRegistry) return [];
  const flags = { "plugin-config": file, registry: true };
  const rows = (await runBuiltin("plugin list", { flags }).catch((error: Error) => {
    signal.throwIfAborted();
    throw new IncompleteRegistry(error.message);
  })) as NuRecord[];
  return rows.filter(({ status }) => status === "invalid").map(({ name }) => name);
}

/** `$nu.plugin-path` names a file even if the shell uses none. The error from removing an impossible plugin tells. */
function usesRegistry(): Promise<boolean> {
  return runBuiltin("plugin rm", { args: ["/"] }).then(
    () => true,
    ({ message }: Error) => !message.includes("not set"),
  );
}
