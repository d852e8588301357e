/** Starts a plugin just long enough to learn its release, its version and its signatures. */
import { Cursor, type Dialect, dialectOf, enterWithId, type Hello, releaseOf } from "#internal";
import { BrokenPluginError, PluginTooOldError, UnusablePluginError } from "./errors.ts";
import { needsExecMarker } from "./exec.ts";
import { pluginDialectOf, predates } from "./legacy-releases.ts";
import { missingInterpreter } from "./plugin-file.ts";
import { type LaunchOptions, PluginProcess } from "./plugin-process.ts";
import { StderrCapture } from "./process/stderr-capture.ts";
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
  /** The interpreter that Nushell would need for it and cannot find. It is then neither of the two above. */
  readonly missingInterpreter: string | undefined;
  /** Only for `exec.ts`. */
  readonly needsExecMarker: boolean;
  readonly metadata: Cursor | undefined;
  /** Its signatures as it sends them, and as the bridge passes them on. Absent if it replied with an error. */
  readonly signatures: { readonly direct: Cursor; readonly bridged: Cursor } | undefined;
}

export type ProbeResult =
  | WorkingPlugin
  /** It answered, with a release that the bridge cannot serve. */
  | { readonly kind: "unsupported"; readonly message: string; readonly release: string }
  /** It did not start or answer this time, which says nothing about the next. The message ends with its stderr. */
  | { readonly kind: "failed"; readonly message: string }
  | { readonly kind: "timeout" };

/** Resolves once the plugin has exited or been given its time to. Rejects with the signal's reason if that fires. */
export async function probe(options: ProbeOptions, engine: EngineVersion): Promise<ProbeResult> {
  const timeout = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  using stderr = new StderrCapture();
  const launch = {
    ...options,
    isProbe: true,
    stderr: stderr.descriptor,
    signal: AbortSignal.any([options.signal, timeout]),
  };
  try {
    return await queryPlugin(launch, engine, true).catch((error) => {
      if (!(error instanceof BrokenPluginError)) throw error;
      // Some plugins exit on any version but their own. The second attempt gives them no reason to.
      stderr.clear();
      return queryPlugin(launch, engine, false);
    });
  } catch (error) {
    if (error === timeout.reason) return { kind: "timeout" };
    if (!(error instanceof UnusablePluginError)) throw error;
    const { message } = error;
    if (error instanceof PluginTooOldError) return { kind: "unsupported", message, release: error.release };
    const printed = stderr.text();
    return { kind: "failed", message: printed ? `${message}. It printed: ${printed}` : message };
  } finally {
    options.signal.throwIfAborted();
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
    const missing = launch.shell ? undefined : missingInterpreter(launch.path, env);
    plugin.sendHelloOf(isFirstAttempt && isSameMinor && !isVersionAgnostic ? engine.version : hello.version);

    const metadata = predates(dialect, "versionCall") ? undefined : await plugin.request("Metadata");
    const reply = await plugin.request("Signature");
    const direct = payloadOf(reply, "Signature");
    const bridged = direct && payloadOf(translateSignatures(reply, dialect, engineDialect), "Signature");
    return {
      kind: "working",
      release: isVersionAgnostic ? engine.release : releaseOf(hello),
      dialect,
      isCompatible: !missing && (isFirstAttempt ? isSameMinor : hello.version === engine.version),
      isVersionAgnostic: !missing && isVersionAgnostic,
      missingInterpreter: missing,
      needsExecMarker: needsExecMarker(plugin, reply),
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
