/** Nushell's registry of plugins. Nushell makes each entry, in a file of its own, and we put it in place. */
import { existsSync, mkdtempSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Context, type Engine, NuError, type Value } from "nu-evergreen";
import { environmentOf } from "#internal";
import { hasCommands, listsRegistry, type RegistryEntry, readEntries, withEntries } from "../bridge/index.ts";
import { editFile, readOrEmpty } from "./file.ts";

export interface Entry extends RegistryEntry {
  /** False if this release cannot read its signatures, and so has not loaded it. */
  readonly isReadable: boolean;
}

/** An entry to put in place, or the name of one to take out. */
export type Change = RegistryEntry | string;

type Row = Readonly<Record<string, Value>>;

export class Registry {
  /** The running Nushell's. */
  readonly release: string;
  /** The caller's, which a plugin may need in order to start. */
  readonly env: Readonly<Record<string, string>>;
  /** None under `nu --no-config-file`. */
  readonly file: string | undefined;
  private readonly context: Context;

  private constructor(context: Context, release: string, env: Registry["env"], file: string | undefined) {
    this.context = context;
    this.release = release;
    this.env = env;
    this.file = file;
  }

  static async open(context: Context, file: string | undefined): Promise<Registry> {
    const { engine } = context;
    const { version } = (await engine.run("version")) as Row;
    return new Registry(context, String(version), await environmentOf(engine), file ?? (await fileInUse(engine)));
  }

  async entries(): Promise<Entry[]> {
    const { file } = this;
    const stored = file === undefined ? [] : this.read(() => readEntries(readOrEmpty(file)));
    // Only Nushell can tell whether it reads an entry, and the oldest releases do not say.
    const flags = { "plugin-config": file ?? null, registry: true };
    const canAsk = stored.length > 0 && listsRegistry(this.release);
    const rows = canAsk ? ((await this.context.engine.run("plugin list", { flags })) as Row[]) : [];
    const invalid = rows.filter(({ status }) => status === "invalid").map(({ name }) => name);
    return stored.map((entry) => ({ ...entry, isReadable: hasCommands(entry) && !invalid.includes(entry.name) }));
  }

  /** Whether that file was put in place after the registry was last written. */
  isOlderThan(path: string): boolean {
    return this.file !== undefined && statSync(path).ctimeMs > statSync(this.file).mtimeMs;
  }

  /** The entry that Nushell makes for a plugin, by starting it. Nothing is registered yet. */
  async entryFor(path: string, shell: string | undefined): Promise<RegistryEntry> {
    const folder = mkdtempSync(join(tmpdir(), "nu-evergreen-"));
    try {
      const scratch = join(folder, "plugin.msgpackz");
      const flags = { "plugin-config": scratch, ...(shell && { shell }) };
      await this.context.engine.run("plugin add", { args: [path], flags });
      return readEntries(readOrEmpty(scratch))[0] as RegistryEntry;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Makes all of them or none, and leaves every other entry as it is, byte for byte. */
  async apply(changes: readonly Change[]): Promise<void> {
    if (changes.length === 0) return;
    if (this.file === undefined) {
      throw new NuError("This Nushell has no plugin registry", {
        help: "start it without --no-config-file, or name a registry with --plugin-config",
        code: "nu_plugin_evergreen::bad_registry",
      });
    }
    const edit = (old: Uint8Array): Uint8Array => {
      const entries = new Map(readEntries(old).map((entry) => [entry.name, entry]));
      for (const change of changes)
        typeof change === "string" ? entries.delete(change) : entries.set(change.name, change);
      // As Nushell orders them, which decides whose command hides whose.
      const sorted = [...entries.values()].sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
      return withEntries(old, sorted, this.release);
    };
    await editFile(this.file, edit, this.context.signal).catch((error: Error) => {
      throw this.fault("changed", error);
    });
  }

  private read<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.fault("read", error as Error);
    }
  }

  private fault(verb: string, { message }: Error): NuError {
    return new NuError(`The plugin registry ${this.file} cannot be ${verb}: ${message}`, {
      code: "nu_plugin_evergreen::bad_registry",
    });
  }
}

export function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
}

/** No engine call gives `$nu.plugin-path`, but the parser works out a default's value, and `ast` shows that. */
async function fileInUse(engine: Engine): Promise<string | undefined> {
  const source = "def evergreen-registry [file = $nu.plugin-path] {}";
  const tree = await engine.run("ast", { args: [source], flags: { json: true, minify: true } }).catch(() => null);
  const found = /"default_value":\{"String":\{"val":("(?:[^"\\]|\\.)*")/.exec(String((tree as Row | null)?.block))?.[1];
  if (found === undefined) {
    throw new NuError("Nushell does not say where its plugin registry is", {
      help: "name it, as in `--plugin-config $nu.plugin-path`",
      code: "nu_plugin_evergreen::bad_registry",
    });
  }
  const file: string = JSON.parse(found);
  // It names a file even where it uses none. Removing a plugin that cannot exist fails alike only if it does use it.
  const refusal = (flags: Readonly<Record<string, string>>): Promise<unknown> =>
    engine.run("plugin rm", { args: ["/"], flags }).catch(({ message }: Error) => message);
  return (await refusal({})) === (await refusal({ "plugin-config": file })) ? file : undefined;
}
