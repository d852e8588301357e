/** Starts a plugin just long enough to learn its release, its version and its signatures. */
import { Cursor, type Dialect, dialectOf, enterWithId, type Hello, releaseOf } from "#internal";
import { BrokenPluginError, PluginTooOldError, UnusablePluginError } from "./errors.ts";
import { needsExecMarker } from "./exec.ts";
import { type LaunchOptions, PluginProcess } from "./handshake.ts";
import { pluginDialectOf, predates } from "./legacy/releases.ts";
import { MessageEditor } from "./translation/message-editor.ts";
import { signaturesOnly } from "./translation/messages.ts";

/** Only a probe has a time limit. It keeps one plugin that never starts from blocking the report on all the others. */
export const PROBE_TIMEOUT_MS = 15_000;

export type ProbeOptions = Pick<LaunchOptions, "path" | "shell" | "env"> & { readonly signal: AbortSignal };

/** The running Nushell: the version in its Hello, and the release that it reports to users. */
export interface EngineVersion {
  readonly version: string;
  readonly release: string;
}

export interface WorkingPlugin {
  readonly kind: "working";
  /** The release that it was built for. For a version-agnostic plugin, this is the engine's. */
  readonly release: string;
  readonly dialect: Dialect;
  /** Whether it works on this engine without the bridge. */
  readonly isCompatible: boolean;
  /** Whether it claims whatever version the engine has, as our own plugins do, and so never needs the bridge. */
  readonly isVersionAgnostic: boolean;
  readonly needsExecMarker: boolean;
  readonly metadata: Cursor | undefined;
  /** Its signatures as it sends them, and as the bridge passes them on. Absent if it replied with an error. */
  readonly signatures: { readonly direct: Cursor; readonly bridged: Cursor } | undefined;
}

export type ProbeResult =
  | WorkingPlugin
  | { readonly kind: "unusable"; readonly error: UnusablePluginError; readonly release: string | undefined }
  | { readonly kind: "timeout" };

export async function probe(options: ProbeOptions, engine: EngineVersion): Promise<ProbeResult> {
  const timeout = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  const launch: LaunchOptions = {
    ...options,
    isProbe: true,
    signal: AbortSignal.any([options.signal, timeout]),
  };
  try {
    return await queryPlugin(launch, engine, true).catch((error) => {
      // Some plugins exit on any version but their own. The second attempt gives them no reason to.
      if (error instanceof BrokenPluginError) return queryPlugin(launch, engine, false);
      throw error;
    });
  } catch (error) {
    if (error === timeout.reason) return { kind: "timeout" };
    if (!(error instanceof UnusablePluginError)) throw error;
    return { kind: "unusable", error, release: error instanceof PluginTooOldError ? error.release : undefined };
  }
}

/**
 * The first attempt learns everything in one start. It claims to be a patch release that does not exist, so a plugin
 * that names that version must be echoing the engine's. And it sends a plugin of the engine's minor release the engine's
 * real version, to see whether it accepts a different patch number.
 */
async function queryPlugin(
  launch: LaunchOptions,
  engine: EngineVersion,
  isFirstAttempt: boolean,
): Promise<WorkingPlugin> {
  const withPatch = (version: string): string => version.replace(/^(\d+\.\d+)\..*/, "$1.999");
  const engineHello: Hello = { protocol: "nu-plugin", version: engine.version };
  const claimed = isFirstAttempt ? { version: withPatch(engine.version), release: withPatch(engine.release) } : engine;
  const env = { ...launch.env, NU_VERSION: claimed.release };
  const plugin = await PluginProcess.start({ ...launch, env }, async () => ({
    ...engineHello,
    version: claimed.version,
  }));
  try {
    const { hello } = plugin;
    const dialect = pluginDialectOf(hello) as Dialect;
    const engineDialect = dialectOf(engineHello) as Dialect;
    const isVersionAgnostic =
      isFirstAttempt && (hello.version === claimed.version || hello.version === claimed.release);
    const isSameMinor = dialect.minor === engineDialect.minor;
    const wasPrompted = plugin.hasReceivedHello;
    plugin.sendHello(isFirstAttempt && isSameMinor && !isVersionAgnostic ? engine.version : hello.version);

    const metadata = predates(dialect, "versionCall") ? undefined : await plugin.request("Metadata");
    const reply = await plugin.request("Signature");
    const direct = payloadOf(reply, "Signature");
    const bridged = direct && payloadOf(translateSignatures(reply, dialect, engineDialect), "Signature");
    return {
      kind: "working",
      release: isVersionAgnostic ? engine.release : releaseOf(hello),
      dialect,
      isCompatible: isFirstAttempt ? isSameMinor : hello.version === engine.version,
      isVersionAgnostic,
      needsExecMarker: !wasPrompted && dialectOf(hello) !== undefined && needsExecMarker(reply, dialect),
      metadata: metadata && payloadOf(metadata, "Metadata"),
      signatures: direct && bridged && { direct, bridged },
    };
  } finally {
    await plugin.stop();
  }
}

function translateSignatures(reply: Cursor, from: Dialect, to: Dialect): Cursor {
  return Cursor.over(new MessageEditor(reply, from, to).apply(signaturesOnly).result());
}

/** The payload of a `CallResponse`, if it is of the expected kind. */
function payloadOf(reply: Cursor, expected: string): Cursor | undefined {
  const cursor = reply.fork();
  cursor.variant();
  enterWithId(cursor);
  return cursor.variant() === expected ? cursor : undefined;
}
