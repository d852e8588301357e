/** The greeting, by which each side learns the other's release. */
import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { type Dialect, dialectFor, FIRST_HELLO_MINOR, OLDEST_MINOR, OLDEST_RELEASE } from "./releases.ts";

export interface Hello {
  readonly protocol: string;
  readonly version: string;
  readonly features?: readonly { readonly name?: string }[];
}

/** Reads the first message of either side. */
export function readHello(cursor: Cursor): Hello {
  if (cursor.variant() !== "Hello") throw new DecodeError("it should have begun with Hello");
  const said = cursor.plain() as Partial<Hello> | unknown[] | null;
  // Before 0.93, MessagePack had the fields in an array. Such a side is read just far enough to be refused by name.
  const hello = Array.isArray(said) ? { protocol: said[0], version: said[1] } : said;
  if (hello?.protocol !== "nu-plugin" || typeof hello.version !== "string") {
    throw new DecodeError("a greeting in another protocol");
  }
  return hello as Hello;
}

/** The major and minor number. A version that has none counts as one of the future. */
function numbersOf({ version }: Hello): [number, number] {
  const [, major = 1, minor = 0] = /^(\d+)\.(\d+)\./.exec(version) ?? [];
  return [Number(major), Number(minor)];
}

/** Nushell's pull request 18079 numbers the protocol apart from the releases, from 0.1.0, and names no release. */
function isProtocolNumber(hello: Hello): boolean {
  const [major, minor] = numbersOf(hello);
  return major === 0 && minor < FIRST_HELLO_MINOR;
}

export function releaseOf(hello: Hello): string {
  return isProtocolNumber(hello) ? `protocol ${hello.version}` : hello.version;
}

export function tooOldMessage(hello: Hello): string {
  return `Nushell ${releaseOf(hello)} is too old; ${OLDEST_RELEASE} or later is needed`;
}

/** Undefined for a release that is too old. From 1.0 on, a version is compatible with all of its major number. */
export function dialectOf(hello: Hello, oldestMinor: number = OLDEST_MINOR): Dialect | undefined {
  const [major, minor] = numbersOf(hello);
  // Both count as later than any release in the table.
  if (major > 0) return dialectFor((major + 1) * 1000, `${major}.x`);
  if (isProtocolNumber(hello)) return dialectFor(1000 + minor, `protocol 0.${minor}`);
  return minor < oldestMinor ? undefined : dialectFor(minor);
}

/**
 * The other side refuses another minor version than its own, so we claim its own. Of the features of whoever we speak
 * for, only the local socket is offered: one that we do not know may change the messages.
 */
export function helloMessage(hello: Hello, speaker?: Pick<Hello, "features">): Writer {
  const features = speaker?.features?.filter(({ name }) => name === "LocalSocket") ?? [];
  return new Writer().plain({ Hello: { ...hello, features } });
}

/** For an engine. One that is too old is told our oldest release, so that its own refusal names both. */
export function helloReply(hello: Hello, speaker?: Pick<Hello, "features">): Writer {
  return helloMessage(dialectOf(hello) ? hello : { ...hello, version: OLDEST_RELEASE }, speaker);
}
