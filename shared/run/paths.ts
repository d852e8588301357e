/**
 * Makes a user's path absolute. Nushell starts a plugin in the directory of its executable, so a path that stayed
 * relative would name a file there. Nothing here depends on the directory of this process.
 *
 * `platformPath` lets tests run the Windows rules on any system, by passing `node:path/win32`.
 */
import nativePath from "node:path";

type PlatformPath = Pick<typeof nativePath, "sep" | "normalize" | "parse" | "resolve">;

/** One slash is enough, because Nushell drops the second from an unquoted URL. A single letter is a Windows drive. */
const URL_PREFIX = /^[a-z][a-z\d+.-]+:\//i;

/** On Windows, `\file` and `D:file` are not absolute: the first lacks a drive, and the second a directory. */
function isAbsolute(text: string, { sep }: PlatformPath): boolean {
  return sep === "/" ? text.startsWith("/") : /^(?:[a-z]:[\\/]|[\\/]{2})/i.test(text);
}

/** By convention, `-` stands for stdin or stdout. */
function isUrlOrDash(text: string): boolean {
  return text === "-" || URL_PREFIX.test(text);
}

/**
 * Whether the text can only mean a path that depends on the current directory. False for a URL, `-`, an empty string
 * and a leading `~`, to each of which a plugin may give a meaning of its own.
 */
export function isRelativePath(text: string, platformPath: PlatformPath = nativePath): boolean {
  return text !== "" && !text.startsWith("~") && !isUrlOrDash(text) && !isAbsolute(text, platformPath);
}

/**
 * Appends `path` to `directory`, which must be absolute. Only leading `.` and `..` are resolved, since a later `..` may
 * follow a symbolic link. A trailing slash is kept, and an absolute path is returned unchanged.
 */
export function toAbsolutePath(directory: string, path: string, platformPath: PlatformPath = nativePath): string {
  if (isAbsolute(path, platformPath)) return path;
  const { sep } = platformPath;
  const { root } = platformPath.parse(path);
  const relative = path.slice(root.length);
  const dots = (sep === "/" ? /^(?:\.\.?(?:\/+|$))*/ : /^(?:\.\.?(?:[\\/]+|$))*/).exec(relative)?.[0] ?? "";
  const base = platformPath.resolve(startDirectory(directory, root, platformPath), dots);
  const rest = relative.slice(dots.length);
  const needsSeparator = !base.endsWith(sep) && (rest !== "" || /[\\/]$/.test(dots));
  return needsSeparator ? base + sep + rest : base + rest;
}

/** The directory that a path with this root starts from. Only on Windows can a relative path have a root. */
function startDirectory(directory: string, root: string, platformPath: PlatformPath): string {
  if (root === "") return directory;
  if (!root.endsWith(":")) return platformPath.parse(directory).root;
  // The current directory of any other drive is unknown to us, so its root is used.
  return directory.toLowerCase().startsWith(root.toLowerCase()) ? directory : root + platformPath.sep;
}

/**
 * Resolves an argument that one of our own commands declares as a `path` or `directory`. Its handler relies on getting
 * an absolute path, so this goes further than `isRelativePath`: an empty string is the current directory, and a `~`
 * that Nushell did not expand is part of a file name. `a/../b` becomes `b`, as Nushell makes it when it is unquoted.
 */
export function resolvePathArgument(directory: string, text: string, platformPath: PlatformPath = nativePath): string {
  if (isUrlOrDash(text) || isAbsolute(text, platformPath)) return text;
  const path = platformPath.normalize(text);
  // Nushell 0.98 resolves `./` itself, and that is the one path from which it drops a trailing slash.
  return toAbsolutePath(directory, path === `.${platformPath.sep}` ? "." : path, platformPath);
}
