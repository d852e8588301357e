/** What a release needs to know of the project that it is for. Nothing else in this folder names one. */
export interface Project {
  /** Names the archives, the install folder and the packages. */
  readonly name: string;
  readonly version: string;
  readonly description: string;
  /** An SPDX identifier. */
  readonly license: string | undefined;
  readonly licenseFile: string | undefined;
  /** The folder of each plugin. */
  readonly plugins: readonly string[];
  /** The address of its page on GitHub, or on a host that lays out downloads alike. */
  readonly repository?: string | undefined;
  /** Such as `@owner`, for a package on npm. */
  readonly scope?: string | undefined;
  /** The most bytes that a target's `.tar.xz` may take. */
  readonly limits?: Readonly<Record<string, number>> | undefined;
}

/** The archive's name without its extension, which is also the folder inside it. */
export function archiveName({ name, version }: Project, target: string): string {
  return `${name}-${version}-${target}`;
}

/** A repository's web address, from that or from the `git+https://….git` of a package.json. */
export function webAddress(repository: string): string {
  const match = /^(?:git\+)?(https:\/\/[\w.-]+(?::\d+)?(?:\/[\w.~-]+){2,}?)(?:\.git)?\/?$/.exec(repository);
  // It is not repeated, since it may hold a password.
  if (!match?.[1]) throw new Error("The repository's address must have the form https://HOST/OWNER/NAME");
  return match[1].replace(/\.git$/, "");
}
