/** Finds the npm project that contains a plugin's directory, and adds packages to it. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ancestorDirectories } from "../../shared/build/folder.ts";

/** The nearest directory with a package.json. */
export function findWorkspace(folder: string): string | undefined {
  return ancestorDirectories(folder).find((it) => existsSync(join(it, "package.json")));
}

export function readManifest(workspace: string): Readonly<Record<string, unknown>> {
  const file = join(workspace, "package.json");
  try {
    return JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new Error(`cannot read ${file}: ${(error as Error).message}`);
  }
}

export type PackageManager = "npm" | "bun" | "pnpm" | "yarn";

const LOCK_FILES: Readonly<Record<string, PackageManager>> = {
  "package-lock.json": "npm",
  "bun.lock": "bun",
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
};

/** The package manager whose lock file is nearest. Using a different one would leave that lock file out of date. */
export function detectPackageManager(folder: string): PackageManager {
  for (const directory of ancestorDirectories(folder)) {
    for (const [file, manager] of Object.entries(LOCK_FILES)) if (existsSync(join(directory, file))) return manager;
  }
  return Bun.which("npm") ? "npm" : "bun";
}

const ADD_ARGUMENTS: Readonly<Record<PackageManager, readonly string[]>> = {
  npm: ["install"],
  bun: ["add"],
  // pnpm adds the packages but exits with 1 while any install script in the project is unapproved, such as Bun's, which
  // launcher.js does not need. The flag makes that a warning. It approves no script.
  pnpm: ["add", "--config.strict-dep-builds=false"],
  yarn: ["add"],
};

/** Installs the packages that the project lacks, or prints the command for it. Returns false if the install failed. */
export function addPackages(folder: string, versions: Readonly<Record<string, string>>, install: boolean): boolean {
  const workspace = findWorkspace(folder);
  const { dependencies, devDependencies } = workspace ? readManifest(workspace) : {};
  const declared = { ...(dependencies as object), ...(devDependencies as object) };
  const missing = Object.entries(versions).flatMap(([name, version]) => (name in declared ? [] : `${name}@${version}`));
  if (missing.length === 0) return true;

  const manager = detectPackageManager(folder);
  const args = [...ADD_ARGUMENTS[manager], ...missing];
  const commandLine = [manager, ...args].join(" ");
  const program = manager === "bun" ? process.execPath : Bun.which(manager);
  if (!install || !workspace || !program) {
    console.log(`The template needs more packages. To install them, run: ${commandLine}`);
    return true;
  }
  console.log(`The template needs more packages. Running: ${commandLine}`);
  const { success } = Bun.spawnSync([program, ...args], { cwd: workspace, stdio: ["ignore", "inherit", "inherit"] });
  if (!success)
    console.error(`nu-evergreen: \`${commandLine}\` failed. Fix the error above, then run it again in ${workspace}`);
  return success;
}
