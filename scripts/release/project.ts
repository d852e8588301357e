/** The project to release: either nu-evergreen itself or an author's plugin. The rest of this folder works for both. */
export interface Project {
  /** Used in the names of the archives, the install directory and the packages. */
  readonly name: string;
  readonly version: string;
  readonly description: string;
  /** An SPDX identifier. */
  readonly license: string | undefined;
  readonly licenseFile: string | undefined;
  /** The directory of each plugin. */
  readonly plugins: readonly string[];
  /** The project's URL on GitHub, or on a host with the same URLs for release downloads. */
  readonly repository?: string | undefined;
  /** The scope of the npm package, such as `@owner`. */
  readonly scope?: string | undefined;
  /** The maximum size of each target's `.tar.xz`, in bytes. */
  readonly limits?: Readonly<Record<string, number>> | undefined;
}

/** The archive's name without its extension, which is also the name of the directory inside it. */
export function archiveName({ name, version }: Project, target: string): string {
  return `${name}-${version}-${target}`;
}

/** Validates and normalizes a repository's URL. Also accepts the `git+https://….git` form of a package.json. */
export function parseRepositoryUrl(repository: string): string {
  const match = /^(?:git\+)?(https:\/\/[\w.-]+(?::\d+)?(?:\/[\w.~-]+){2,}?)(?:\.git)?\/?$/.exec(repository);
  // The error does not quote the address, which may contain a password.
  if (!match?.[1]) throw new Error("The repository's address must have the form https://HOST/OWNER/NAME");
  return match[1].replace(/\.git$/, "");
}
