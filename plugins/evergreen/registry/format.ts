/** The format of Nushell's registry of plugins. Entries stay bytes, so that writing one cannot change another. */
import { Cursor, toJson, Writer, withField } from "#internal";

export interface RegistryEntry {
  readonly name: string;
  readonly filename: string;
  readonly shell: string | undefined;
  readonly bytes: Uint8Array;
}

/** Loaded late, so that the bridge does not wait for it. */
function zlib(): typeof import("node:zlib") {
  return require("node:zlib");
}

function unpack(packed: Uint8Array): Cursor {
  return Cursor.over(zlib().brotliDecompressSync(packed));
}

function entryOf(entry: Cursor): RegistryEntry {
  const shell = entry.optionalField("shell");
  return {
    name: entry.field("name").string(),
    filename: entry.field("filename").string(),
    shell: shell?.peek() === "string" ? shell.string() : undefined,
    bytes: entry.rest(),
  };
}

/** An empty file is a registry with no entries. */
export function readEntries(packed: Uint8Array): RegistryEntry[] {
  return packed.length === 0 ? [] : unpack(packed).field("plugins").items().map(entryOf);
}

/** The same registry with these entries. `release` is named in one that was empty. */
export function withEntries(packed: Uint8Array, entries: readonly RegistryEntry[], release: string): Uint8Array {
  const { brotliCompressSync, constants } = zlib();
  const empty = new Writer().plain({ nushell_version: release, plugins: [] }).view();
  const list = new Writer().array(entries.length);
  for (const { bytes } of entries) list.copy(bytes);
  const whole = withField(packed.length === 0 ? Cursor.over(empty) : unpack(packed), "plugins", list);
  return brotliCompressSync(whole, { params: { [constants.BROTLI_PARAM_QUALITY]: 3 } });
}

export function withShell({ bytes }: RegistryEntry, shell: string): RegistryEntry {
  return entryOf(Cursor.over(withField(Cursor.over(bytes), "shell", new Writer().string(shell))));
}

/** Nushell drops the commands of an entry that it could not read, the next time that it writes the file. */
export function hasCommands({ bytes }: RegistryEntry): boolean {
  return Cursor.over(bytes).optionalField("commands") !== undefined;
}

/** What a rebuild may change, less what depends on the release that wrote the entry. */
export function outlineOf({ bytes }: RegistryEntry): string {
  const show = (map: Cursor | undefined, keys: string): string[] =>
    keys.split(" ").map((key) => {
      const field = map?.peek() === "map" ? map.optionalField(key) : undefined;
      return field ? toJson(field) : "null";
    });
  const entry = Cursor.over(bytes);
  const commands = (entry.optionalField("commands")?.items() ?? []).map((command) => {
    const signature = command.field("sig");
    const lists = ["required_positional", "optional_positional", "named"];
    const parameters = [
      ...lists.flatMap((key) => signature.optionalField(key)?.items() ?? []),
      signature.optionalField("rest_positional"),
    ];
    return [
      show(signature, "name description input_output_types"),
      parameters.map((parameter) => show(parameter, "name long short desc shape arg required")),
    ];
  });
  return JSON.stringify([show(entry.optionalField("metadata"), "version"), commands]);
}
