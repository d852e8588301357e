/** The greeting, by which each side learns the other's release. */
import { type Cursor, NotUnderstood } from "./cursor.ts";
import { type Dialect, dialectFor, OLDEST_MINOR, OLDEST_RELEASE } from "./releases.ts";
import { Writer } from "./writer.ts";

export interface Hello {
  readonly protocol: string;
  readonly version: string;
  /** Sent by an engine that numbers its protocol apart from its releases (Nushell pull request 18079). */
  readonly nushell_version?: string;
}

export function readHello(cursor: Cursor): Hello {
  const hello = cursor.plain() as Partial<Hello> | null;
  if (hello?.protocol !== "nu-plugin" || typeof hello.version !== "string") {
    throw new NotUnderstood("a greeting in another protocol");
  }
  return hello as Hello;
}

export function releaseOf(hello: Hello): string {
  return hello.nushell_version ?? hello.version;
}

/** Undefined for a release that is too old. */
export function dialectOf(hello: Hello): Dialect | undefined {
  const minor = /^0\.(\d+)\./.exec(hello.version)?.[1];
  if (minor === undefined || hello.nushell_version !== undefined) return dialectFor(Number.POSITIVE_INFINITY);
  return Number(minor) < OLDEST_MINOR ? undefined : dialectFor(Number(minor));
}

/** The other side refuses another minor version than its own, so we claim its own. */
export function helloFor(hello: Hello): Writer {
  const version = dialectOf(hello) ? hello.version : OLDEST_RELEASE;
  return new Writer().plain({ Hello: { ...hello, version, features: [] } });
}
