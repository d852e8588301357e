/** The two sides of a relayed connection, and how messages to the user name them. */
import { type Dialect, NEWEST_MINOR } from "#internal";
import type { Peer } from "./peer.ts";

export const PROGRAM = "nu_plugin_evergreen";

export const UNKNOWN_RELEASE_HELP: string = `This evergreen knows Nushell up to 0.${NEWEST_MINOR}, so a newer evergreen may fix it`;

export interface Endpoint {
  readonly peer: Peer;
  readonly release: string;
  readonly dialect: Dialect;
}

export interface Endpoints {
  /** The plugin's name, as `plugin list` shows it. */
  readonly name: string;
  readonly engine: Endpoint;
  readonly plugin: Endpoint;
}

/** Whether the table in `protocol/releases.ts` covers this release. */
export function isKnownRelease({ minor }: Dialect): boolean {
  return minor <= NEWEST_MINOR;
}

export function describeReleases({ name, engine, plugin }: Endpoints): string {
  return `plugin \`${name}\` was built for ${plugin.release}, and this is Nushell ${engine.release}`;
}
