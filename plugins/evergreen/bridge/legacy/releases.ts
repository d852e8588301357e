/**
 * How plugins of 0.93 to 0.97 differ from one of 0.98, from comparing every serialized type of their crates. Only the
 * bridge meets them, so this stands apart from `protocol/releases.ts`, which every plugin of ours links.
 *
 * Values, errors and custom values are the same throughout. `FindDecl` and `CallDecl` came in 0.96, and an older plugin
 * just never asks. Signatures are read by their shape, as they had `usage` for `description`.
 */
import { type Dialect, dialectOf, type Hello } from "#internal";

/** It brought `plugin add`, and MessagePack with named fields. */
const OLDEST_PLUGIN_MINOR = 93;
export const OLDEST_PLUGIN_RELEASE: string = `0.${OLDEST_PLUGIN_MINOR}.0`;

/** The minor release that brought each change. */
const CHANGES = {
  /** A `ByteStream` replaces the three streams of an `ExternalStream`, and a list stream has a span. */
  byteStreams: 94,
  /** In the configuration, shell integration is no longer one switch. */
  integrationSwitches: 94,
  /** The engine asks for the plugin's version, with the call `Metadata`. */
  versionCall: 95,
  /** A pipeline has metadata, which follows a single value in a pair. */
  metadata: 97,
  /** The engine tells of Ctrl-C. */
  signals: 97,
  /** The configuration is in groups. */
  groupedConfig: 98,
} as const;

export function predates({ minor }: Dialect, change: keyof typeof CHANGES): boolean {
  return minor < CHANGES[change];
}

/** Undefined for a plugin that is too old even for the bridge. */
export function pluginDialectOf(hello: Hello): Dialect | undefined {
  return dialectOf(hello, OLDEST_PLUGIN_MINOR);
}
