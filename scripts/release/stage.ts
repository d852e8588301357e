/** Lays out the folder that an archive holds. */
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../shared/build/compile.ts";
import { pluginName } from "../../shared/build/folder.ts";
import { readSettings } from "../../shared/build/settings.ts";
import { printWarnings } from "../../shared/build/warnings.ts";
import { executableNotices } from "./notices.ts";
import type { Project } from "./project.ts";
import { runTool } from "./system-tools.ts";
import { hostTarget } from "./targets.ts";

/** nupm runs this file of a package whose type is `custom`. */
const NUPM_BUILD = `# What \`nupm install --path\` runs.
def main [package_file: path] {
  run-external $nu.current-exe ($package_file | path dirname | path join install.nu)
}
`;

/** `install.nu`, with this project's name and plugins in it. */
export function renderInstaller({ name, plugins }: Project): string {
  return readFileSync(join(import.meta.dir, "../install.nu"), "utf8")
    .replace(/^const PROJECT = .*/m, () => `const PROJECT = ${JSON.stringify(name)}`)
    .replace(/^const PLUGINS = .*/m, () => `const PLUGINS = ${JSON.stringify(plugins.map(pluginName))}`);
}

export function writeInstallers(project: Project, folder: string): void {
  const { name, version, description, license } = project;
  // Homebrew links to it as a program.
  writeFileSync(join(folder, "install.nu"), renderInstaller(project), { mode: 0o755 });
  const manifest = { name, version, description, license, type: "custom" };
  writeFileSync(join(folder, "nupm.nuon"), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(join(folder, "build.nu"), NUPM_BUILD);
}

/** Compiles every plugin into `folder`, and writes the licences of what went into them. */
export async function writePrograms(project: Project, target: string, folder: string): Promise<void> {
  const inputs: string[] = [];
  for (const plugin of project.plugins) {
    const built = await compile(plugin, folder, { target: target === hostTarget() ? undefined : target });
    printWarnings(built.warnings);
    if (built.warnings.some(({ blocksRelease: grave }) => grave)) {
      throw new Error(`${plugin} is not released for ${target}: by the warnings above, it may fail on other machines`);
    }
    inputs.push(...built.inputs);
    // The program that Bun adds to its runtime can invalidate that one's signature.
    if (target.startsWith("darwin") && process.platform === "darwin") {
      runTool(["codesign", "--force", "--sign", "-", built.executable], folder);
    }
  }
  const licenses = Object.assign({}, ...project.plugins.map((plugin) => readSettings(plugin).licenses));
  if (project.licenseFile) copyFileSync(project.licenseFile, join(folder, "LICENSE"));
  writeFileSync(join(folder, "THIRD-PARTY-NOTICES.md"), executableNotices(project, inputs, licenses));
}
