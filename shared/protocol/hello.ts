/** The greeting, by which each side learns the other's release. */
import { type Cursor, NotUnderstood } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { type Dialect, dialectFor, OLDEST_MINOR, OLDEST_RELEASE } from "./releases.ts";

export interface Hello {
  readonly protocol: string;
  readonly version: string;
  /** Sent by an engine that numbers its protocol apart from its releases (Nushell pull request 18079). */
  readonly nushell_version?: string;
  readonly features?: readonly { readonly name?: string }[];
}

/** Reads the first message of either side. */
export function readGreeting(cursor: Cursor): Hello {
  if (cursor.variant() !== "Hello") throw new NotUnderstood("it should have begun with Hello");
  const hello = cursor.plain() as Partial<Hello> | null;
  if (hello?.protocol !== "nu-plugin" || typeof hello.version !== "string") {
    throw new NotUnderstood("a greeting in another protocol");
  }
  return hello as Hello;
}

export function releaseOf(hello: Hello): string {
  return hello.nushell_version ?? hello.version;
}

export function tooOld(hello: Hello): string {
  return `Nushell ${releaseOf(hello)} is too old; ${OLDEST_RELEASE} or later is needed`;
}

/** Undefined for a release that is too old. From 1.0 on, a release is compatible with all of its major number. */
export function dialectOf(hello: Hello): Dialect | undefined {
  const [, major = "1", minor] = /^(\d+)\.(\d+)\./.exec(releaseOf(hello)) ?? [];
  if (major !== "0") return dialectFor(Number(major) * 1000);
  return Number(minor) < OLDEST_MINOR ? undefined : dialectFor(Number(minor));
}

/**
 * The other side refuses another minor version than its own, so we claim its own. Of the features of whoever we speak
 * for, only the local socket is offered: one that we do not know may change the messages.
 */
export function helloFor(hello: Hello, speaker?: Pick<Hello, "features">): Writer {
  const version = dialectOf(hello) ? hello.version : OLDEST_RELEASE;
  const features = speaker?.features?.filter(({ name }) => name === "LocalSocket") ?? [];
  return new Writer().plain({ Hello: { ...hello, version, features } });
}
