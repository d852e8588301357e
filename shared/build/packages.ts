/** Relates a build's source files to the installed npm packages that they come from. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { ancestorDirectories, isWithin } from "./folder.ts";

/** The directory of the installed package that contains this file. The author's own files have none. */
export function findPackageDirectory(file: string | undefined): string | undefined {
  return /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file ?? "")?.[0];
}

/**
 * Whether a package has a dependency that is installed but that none of `inputs` comes from, such as a database driver
 * that the package loads by name. `optionalDependencies` are ignored, because they are mostly other platforms' binaries.
 */
export function hasUnbundledDependency(packageDirectory: string, inputs: readonly string[]): boolean {
  const manifest = join(packageDirectory, "package.json");
  if (!existsSync(manifest)) return false;
  const { dependencies, peerDependencies, peerDependenciesMeta } = JSON.parse(
    readFileSync(manifest, "utf8").replace(/^\uFEFF/, ""),
  );
  return Object.keys({ ...dependencies, ...peerDependencies, ...peerDependenciesMeta })
    .filter((name) => !name.startsWith("@types/"))
    .flatMap((name) => findInstalledPackage(name, packageDirectory) ?? [])
    .some((directory) => !inputs.some((input) => isWithin(directory, input)));
}

function findInstalledPackage(name: string, from: string): string | undefined {
  const candidates = ancestorDirectories(from).map((directory) => join(directory, "node_modules", name));
  const found = candidates.find((path) => existsSync(path));
  return found && realpathSync(found);
}
