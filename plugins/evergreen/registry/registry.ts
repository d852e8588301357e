/**
 * Nushell's plugin registry. Nushell creates each new entry, in a temporary registry, so that it has the running
 * release's format. `format.ts` then splices the entries into the real registry, and `file.ts` writes that safely.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { NuError, type NuRecord } from "nu-evergreen";
import { dialectOf } from "#internal";
import { pluginNameOf } from "../bridge/index.ts";
import type { Nushell } from "../nushell.ts";
import { editFile, readOrEmpty } from "./file.ts";
import { hasCommands, type RegistryEntry, readEntries, withEntries, withPaths } from "./format.ts";

export interface ListedEntry extends RegistryEntry {
  /** False if the running release cannot decode the entry's signatures, and so has not loaded the plugin. */
  readonly isReadable: boolean;
}

function registryError(message: string, help?: string): NuError {
  return new NuError(message, { label: "cannot use the registry", help, code: "nu_plugin_evergreen::bad_registry" });
}

export class Registry {
  /** Undefined under `nu --no-config-file`. */
  readonly file: string | undefined;
  private readonly nushell: Nushell;

  private constructor(nushell: Nushell, file: string | undefined) {
    this.nushell = nushell;
    this.file = file;
  }

  /** Without `file`, opens the registry that the shell is using. */
  static async open(nushell: Nushell, file: string | undefined): Promise<Registry> {
    return new Registry(nushell, file ?? (await fileInUse(nushell)));
  }

  async entries(): Promise<ListedEntry[]> {
    const { file } = this;
    if (file === undefined) return [];
    let stored: RegistryEntry[];
    try {
      stored = readEntries(readOrEmpty(file));
    } catch (error) {
      throw registryError(`Cannot read the plugin registry ${file}: ${(error as Error).message}`);
    }
    const invalid = stored.length > 0 ? await this.invalidNames(file) : [];
    return stored.map((entry) => ({ ...entry, isReadable: hasCommands(entry) && !invalid.includes(entry.name) }));
  }

  /** Only Nushell can tell whether it can decode an entry, and releases before 0.100 do not say. */
  private async invalidNames(file: string): Promise<unknown[]> {
    const { builtins, version } = this.nushell;
    if (!dialectOf({ protocol: "nu-plugin", version })?.listsRegistry) return [];
    const rows = (await builtins.run("plugin list", {
      flags: { "plugin-config": file, registry: true },
    })) as NuRecord[];
    return rows.filter(({ status }) => status === "invalid").map(({ name }) => name);
  }

  /** Has Nushell start a plugin and create its entry, without registering it. The entry keeps both paths as given. */
  async createEntry(filename: string, shell: string | undefined): Promise<RegistryEntry> {
    const directory = mkdtempSync(join(tmpdir(), "nu-evergreen-"));
    try {
      const temporary = join(directory, "plugin.msgpackz");
      const flags = { "plugin-config": temporary, ...(shell && { shell }) };
      await this.nushell.builtins.run("plugin add", { args: [filename], flags });
      const [entry] = readEntries(readOrEmpty(temporary));
      if (!entry) throw new NuError("`plugin add` registered nothing", { help: "Check that it is not redefined" });
      // Nushell derives a plugin's name from its file, so a link that has another name cannot stand for the file.
      return withPaths(entry, pluginNameOf(filename) === entry.name ? filename : entry.filename, shell);
    } finally {
      rmSync(directory, { recursive: true, force: true });
    }
  }

  /** Makes all of the changes or none, and leaves every other entry as it is, byte for byte. */
  async update(added: readonly RegistryEntry[], removedNames: readonly string[] = []): Promise<void> {
    const { file } = this;
    if (added.length + removedNames.length === 0) return;
    if (file === undefined) {
      const help = "Start Nushell without --no-config-file, or name a registry with --plugin-config";
      throw registryError("This Nushell has no plugin registry", help);
    }
    const edit = (old: Uint8Array): Uint8Array => {
      const entries = new Map([...readEntries(old), ...added].map((entry) => [entry.name, entry]));
      for (const name of removedNames) entries.delete(name);
      // Nushell sorts entries by name, and their order decides which of two commands with the same name wins.
      const sorted = [...entries.values()].sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
      return withEntries(old, sorted, this.nushell.release);
    };
    await editFile(file, edit, this.nushell.signal).catch((error: NodeJS.ErrnoException) => {
      if (!["EACCES", "EPERM", "EROFS"].includes(error.code ?? "")) {
        throw registryError(`Cannot write the plugin registry ${file}: ${error.message}`);
      }
      const help = "Make the file and its directory writable, or name another registry with --plugin-config";
      const subject = error.syscall === "access" ? "The plugin registry" : "The directory of the plugin registry";
      throw registryError(`${subject} ${file} is read-only`, help);
    });
  }
}

async function fileInUse({ builtins }: Nushell): Promise<string | undefined> {
  const [file] = await builtins.constantStrings("$nu.plugin-path").catch(() => []);
  if (file === undefined) {
    const help = "Pass `--plugin-config $nu.plugin-path`, or check that `ast` is not redefined";
    throw registryError("Cannot find out where the plugin registry is", help);
  }
  // The constant names a file even if the shell uses none. Removing a plugin that cannot exist tells the two apart: it
  // fails with the same message with and without the flag only if the shell does use that file.
  const removalError = (flags: Readonly<Record<string, string>>): Promise<unknown> =>
    builtins.run("plugin rm", { args: ["/"], flags }).catch(({ message }: Error) => message);
  return (await removalError({})) === (await removalError({ "plugin-config": file })) ? file : undefined;
}
