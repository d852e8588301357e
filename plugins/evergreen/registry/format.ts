/**
 * The format of Nushell's plugin registry: MessagePack, compressed with Brotli. Entries are kept as bytes, so that
 * writing one entry cannot change another, even one that the running Nushell cannot read.
 */
import { Cursor, Writer, withField } from "#internal";
import { canonicalJson } from "../bridge/index.ts";

export interface RegistryEntry {
  readonly name: string;
  readonly filename: string;
  /** The program that Nushell runs the plugin under. For a bridged plugin, this is the bridge. */
  readonly shell: string | undefined;
  readonly bytes: Uint8Array;
}

/** Loaded on first use, because every start of the bridge would otherwise pay for it. */
function zlib(): typeof import("node:zlib") {
  return require("node:zlib");
}

function decompress(file: Uint8Array): Cursor {
  return Cursor.over(zlib().brotliDecompressSync(file));
}

function parseEntry(entry: Cursor): RegistryEntry {
  const shell = entry.optionalField("shell");
  return {
    name: entry.field("name").string(),
    filename: entry.field("filename").string(),
    shell: shell?.peek() === "string" ? shell.string() : undefined,
    bytes: entry.rest(),
  };
}

/** An empty file is a registry with no entries. */
export function readEntries(file: Uint8Array): RegistryEntry[] {
  return file.length === 0 ? [] : decompress(file).field("plugins").items().map(parseEntry);
}

/** Returns the same registry with these entries. `release` is recorded as its writer if the file was empty. */
export function withEntries(file: Uint8Array, entries: readonly RegistryEntry[], release: string): Uint8Array {
  const { brotliCompressSync, constants } = zlib();
  const empty = new Writer().plain({ nushell_version: release, plugins: [] }).view();
  const list = new Writer().array(entries.length);
  for (const { bytes } of entries) list.copy(bytes);
  const registry = withField(file.length === 0 ? Cursor.over(empty) : decompress(file), "plugins", list);
  return brotliCompressSync(registry, { params: { [constants.BROTLI_PARAM_QUALITY]: 3 } });
}

export function withPaths({ bytes }: RegistryEntry, filename: string, shell: string | undefined): RegistryEntry {
  const withFilename = Cursor.over(withField(Cursor.over(bytes), "filename", new Writer().string(filename)));
  return parseEntry(Cursor.over(withField(withFilename, "shell", new Writer().plain(shell ?? null))));
}

/** Nushell drops the commands of an entry that it could not read, the next time that it writes the file. */
export function hasCommands({ bytes }: RegistryEntry): boolean {
  return Cursor.over(bytes).optionalField("commands") !== undefined;
}

/** The parts of a plugin's description that a new build may change, as text to compare. */
export interface Fingerprint {
  readonly version: string;
  readonly commands: string;
  readonly types: string;
}

export function entryFingerprint({ bytes }: RegistryEntry): Fingerprint {
  const entry = Cursor.over(bytes);
  return fingerprint(entry.optionalField("metadata"), entry.optionalField("commands"));
}

/** Only keys that every release keeps are used, so that the result does not depend on which release wrote the entry. */
export function fingerprint(metadata: Cursor | undefined, commands: Cursor | undefined): Fingerprint {
  const signatures = (commands?.fork().items() ?? []).map((command) => command.field("sig"));
  // The Rust library lists a plugin's commands in a different order at each start.
  const describeAll = (describe: (signature: Cursor) => string): string => signatures.map(describe).sort().join("\n");
  return {
    version: fieldsAsText(metadata, "version"),
    commands: describeAll((signature) => fieldsAsText(signature, "name description") + parametersAsText(signature)),
    types: describeAll((signature) => fieldsAsText(signature, "name input_output_types")),
  };
}

function parametersAsText(signature: Cursor): string {
  const lists = ["required_positional", "optional_positional", "named"];
  const parameters = [
    ...lists.map((key) => signature.optionalField(key)?.items() ?? []),
    [signature.optionalField("rest_positional")],
  ];
  const describe = (parameter: Cursor | undefined): string =>
    fieldsAsText(parameter, "name long short desc shape arg required");
  return parameters.map((list) => list.map(describe).join()).join(";");
}

function fieldsAsText(map: Cursor | undefined, keys: string): string {
  const fields = keys.split(" ").map((key) => (map?.peek() === "map" ? map.optionalField(key) : undefined));
  return fields.map((field) => (field ? canonicalJson(field) : "null")).join();
}
