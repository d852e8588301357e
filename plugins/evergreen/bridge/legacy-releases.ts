/**
 * The bridge supports plugins built for 0.93 to 0.97. This table lists how those releases differ from 0.98, from a
 * comparison of every serialized type in their crates. `translation/legacy-*.ts` convert their formats, and `legacy/`
 * does what needs state. Only the bridge needs this, so it is not in `protocol/releases.ts`, which every plugin links.
 *
 * Values, errors and custom values have the same format throughout. `FindDecl` and `CallDecl` came in 0.96, and an older
 * plugin never sends them. `translation/signatures.ts` handles the old name `usage` for `description`.
 */
import { type Dialect, dialectOf, type Hello } from "#internal";

/** This release introduced `plugin add`, and MessagePack with named fields. */
const OLDEST_PLUGIN_MINOR = 93;
export const OLDEST_PLUGIN_RELEASE: string = `0.${OLDEST_PLUGIN_MINOR}.0`;

/** The minor release that introduced each change. */
const CHANGES = {
  /** A `ByteStream` replaces the three streams of an `ExternalStream`, and a list stream has a span. */
  byteStreams: 94,
  /** In the configuration, shell integration is no longer one switch. */
  integrationSwitches: 94,
  /** The engine asks for the plugin's version, with the call `Metadata`. */
  versionCall: 95,
  /** A pipeline has metadata, which follows a single value in a pair. */
  metadata: 97,
  /** The engine sends a `Signal` message on Ctrl-C. */
  signals: 97,
  /** The configuration is nested in groups instead of flat. */
  groupedConfig: 98,
} as const;

export function predates({ minor }: Dialect, change: keyof typeof CHANGES): boolean {
  return minor < CHANGES[change];
}

/** Returns undefined for a plugin that is too old even for the bridge. */
export function pluginDialectOf(hello: Hello): Dialect | undefined {
  return dialectOf(hello, OLDEST_PLUGIN_MINOR);
}
