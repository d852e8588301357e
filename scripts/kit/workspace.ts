/** The author's npm project, which a plugin's folder lies in. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** The folder and each one above it. */
export function ancestorDirectories(folder: string): string[] {
  const here = resolve(folder);
  return dirname(here) === here ? [here] : [here, ...ancestorDirectories(dirname(here))];
}

/** The nearest folder with a package.json. */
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

/** The one whose lock file is nearest, since another would leave that file stale. */
export function detectPackageManager(folder: string): PackageManager {
  for (const above of ancestorDirectories(folder)) {
    for (const [file, manager] of Object.entries(LOCK_FILES)) if (existsSync(join(above, file))) return manager;
  }
  return Bun.which("npm") ? "npm" : "bun";
}

/** Adds those of the packages that the project lacks, or says how to. It is false if that was tried and failed. */
export function addPackages(folder: string, versions: Readonly<Record<string, string>>, install: boolean): boolean {
  const workspace = findWorkspace(folder);
  const { dependencies, devDependencies } = workspace ? readManifest(workspace) : {};
  const declared = { ...(dependencies as object), ...(devDependencies as object) };
  const missing = Object.entries(versions).flatMap(([name, version]) => (name in declared ? [] : `${name}@${version}`));
  if (missing.length === 0) return true;

  const manager = detectPackageManager(folder);
  const args = [manager === "npm" ? "install" : "add", ...missing];
  const spelled = [manager, ...args].join(" ");
  const program = manager === "bun" ? process.execPath : Bun.which(manager);
  if (!install || !workspace || !program) {
    console.log(`It needs more packages. To get them, run: ${spelled}`);
    return true;
  }
  console.log(`It needs more packages. Running: ${spelled}`);
  const { success } = Bun.spawnSync([program, ...args], { cwd: workspace, stdio: ["ignore", "inherit", "inherit"] });
  if (!success) console.error(`nu-evergreen: that failed. Once the cause is gone, run it in ${workspace}`);
  return success;
}
