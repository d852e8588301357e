/** The handshake: each side's first message is a Hello, which names the release that it was built for. */
import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { ProtocolError } from "../codec/token.ts";
import { Writer } from "../codec/writer.ts";
import { type Dialect, dialectFor, FIRST_HELLO_MINOR, OLDEST_MINOR, OLDEST_RELEASE } from "./releases.ts";

export interface Hello {
  readonly protocol: string;
  readonly version: string;
  readonly features?: readonly { readonly name?: string }[];
}

/** Reads the first message of either side. */
export function readHello(cursor: Cursor): Hello {
  if (cursor.variant() !== "Hello") throw new DecodeError("expected Hello as the first message");
  const decoded = cursor.plain() as Partial<Hello> | unknown[] | null;
  // Before 0.93, MessagePack had the fields in an array. Reading those lets the error name the release.
  const hello = Array.isArray(decoded) ? { protocol: decoded[0], version: decoded[1] } : decoded;
  if (hello?.protocol !== "nu-plugin" || typeof hello.version !== "string") {
    throw new DecodeError("a Hello for a different protocol");
  }
  return hello as Hello;
}

/** Returns the major and minor number. A version that cannot be parsed is treated as a future one. */
function parseVersion({ version }: Hello): [number, number] {
  const [, major = 1, minor = 0] = /^(\d+)\.(\d+)\./.exec(version) ?? [];
  return [Number(major), Number(minor)];
}

/** Nushell's pull request 18079 gives the protocol its own version, from 0.1.0. Such a Hello names no release. */
function isProtocolNumber(hello: Hello): boolean {
  const [major, minor] = parseVersion(hello);
  return major === 0 && minor < FIRST_HELLO_MINOR;
}

export function releaseOf(hello: Hello): string {
  return isProtocolNumber(hello) ? `protocol ${hello.version}` : hello.version;
}

/** Returns undefined for a release that is too old. From 1.0 on, all versions with one major number are compatible. */
export function dialectOf(hello: Hello, oldestMinor: number = OLDEST_MINOR): Dialect | undefined {
  const [major, minor] = parseVersion(hello);
  // These two get a `minor` above every real one, so they count as newer than the table.
  if (major > 0) return dialectFor((major + 1) * 1000, `${major}.x`);
  if (isProtocolNumber(hello)) return dialectFor(1000 + minor, `protocol 0.${minor}`);
  return minor < oldestMinor ? undefined : dialectFor(minor);
}

/**
 * Builds a Hello with the version of `hello`, since each side refuses any minor version but its own. Of the sender's
 * features only `LocalSocket` is passed on, because an unknown feature may change the format of messages.
 */
export function helloMessage(hello: Hello, sender?: Pick<Hello, "features">): Writer {
  const features = sender?.features?.filter(({ name }) => name === "LocalSocket") ?? [];
  return new Writer().plain({ Hello: { ...hello, features } });
}

export interface EngineHandshake {
  readonly hello: Hello;
  readonly release: string;
  readonly dialect: Dialect;
}

/**
 * Reads the engine's Hello, for a plugin or for the bridge. An engine that is too old is sent a Hello with our oldest
 * release before this throws, so that its own error names both versions.
 */
export function readEngineHello(frame: Cursor, sendRejection: (hello: Writer) => void): EngineHandshake {
  const hello = readHello(frame);
  const [release, dialect] = [releaseOf(hello), dialectOf(hello)];
  if (dialect) return { hello, release, dialect };
  sendRejection(helloMessage({ ...hello, version: OLDEST_RELEASE }));
  throw new ProtocolError(`Nushell ${release} is too old; ${OLDEST_RELEASE} or later is required`);
}
