/** Nushell's registry of plugins. It is read here, and changed only by Nushell's own commands. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { decode } from "@msgpack/msgpack";
import { type Engine, NuError, type Value } from "nu-evergreen";
import { listsRegistry, nameOf } from "#bridge";

export interface Entry {
  readonly name: string;
  readonly filename: string;
  readonly shell: string | undefined;
  /** False if this release cannot read its signatures, and so has not loaded it. */
  readonly isReadable: boolean;
}

type Row = Readonly<Record<string, Value>>;

export class Registry {
  /** The running Nushell's. */
  readonly release: string;
  private readonly engine: Engine;
  /** With `--plugin-config`, if the user gave it. */
  private readonly flags: Readonly<Record<string, string>>;
  private readonly added: Entry[] = [];

  private constructor(engine: Engine, release: string, file: string | undefined) {
    this.engine = engine;
    this.release = release;
    this.flags = file === undefined ? {} : { "plugin-config": file };
  }

  static async open(engine: Engine, file: string | undefined): Promise<Registry> {
    return new Registry(engine, String(((await engine.run("version")) as Row).version), file);
  }

  /** None where there is no registry, as under `--no-config-file`. */
  async entries(): Promise<Entry[]> {
    const file = this.flags["plugin-config"];
    if (file !== undefined && !existsSync(file)) return [];
    if (!listsRegistry(this.release)) return file === undefined ? this.guessEntries() : readRegistry(file);
    try {
      const rows = (await this.engine.run("plugin list", { flags: { ...this.flags, registry: true } })) as Row[];
      return rows.map((row) => entryOf(row, row.status !== "invalid"));
    } catch (error) {
      if (error instanceof NuError && error.message === "Plugin registry file not set") return [];
      throw error;
    }
  }

  /** Nushell starts the plugin first, and changes nothing if that fails. */
  async add(filename: string, shell?: string): Promise<void> {
    await this.engine.run("plugin add", { args: [filename], flags: shell ? { ...this.flags, shell } : this.flags });
    const real = realpathSync(filename);
    this.added.push({ name: nameOf(real), filename: real, shell, isReadable: true });
  }

  async remove(name: string): Promise<void> {
    await this.engine.run("plugin rm", { args: [name], flags: this.flags });
  }

  /**
   * The oldest releases tell a plugin neither what their registry holds nor where it is. It is the usual file if that
   * has this very program, and else all that can be known is what was loaded.
   */
  private async guessEntries(): Promise<Entry[]> {
    const usual = readRegistry(join(configHome(), "nushell", "plugin.msgpackz"));
    if (usual.some(({ filename }) => isSameFile(filename, process.execPath))) return usual;
    const loaded = ((await this.engine.run("plugin list")) as Row[]).map((row) => entryOf(row, true));
    return [...new Map([...loaded, ...this.added].map((entry) => [entry.name, entry])).values()];
  }
}

export function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
}

function configHome(): string {
  const { XDG_CONFIG_HOME = "", APPDATA = "" } = process.env;
  if (isAbsolute(XDG_CONFIG_HOME)) return XDG_CONFIG_HOME;
  if (process.platform === "win32") return APPDATA;
  return join(homedir(), process.platform === "darwin" ? "Library/Application Support" : ".config");
}

/** Only Nushell can tell for sure whether it reads an entry. It drops the commands of one that it does not. */
function readRegistry(path: string): Entry[] {
  const packed = existsSync(path) ? readFileSync(path) : undefined;
  if (!packed?.length) return [];
  try {
    // Loaded late, so that the bridge does not wait for it.
    const { brotliDecompressSync } = require("node:zlib") as typeof import("node:zlib");
    const { plugins } = decode(brotliDecompressSync(packed)) as { plugins: Row[] };
    return plugins.map((row) => entryOf(row, "commands" in row));
  } catch (error) {
    throw new NuError(`The plugin registry ${path} cannot be read: ${(error as Error).message}`, {
      code: "nu_plugin_evergreen::bad_registry",
    });
  }
}

function entryOf({ name, filename, shell }: Row, isReadable: boolean): Entry {
  return { name: String(name), filename: String(filename), shell: shell ? String(shell) : undefined, isReadable };
}
