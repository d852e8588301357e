/** Fills the directory that becomes a release archive. */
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
  // The installer is executable because Homebrew links to it as a command.
  writeFileSync(join(folder, "install.nu"), renderInstaller(project), { mode: 0o755 });
  const manifest = { name, version, description, license, type: "custom" };
  writeFileSync(join(folder, "nupm.nuon"), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(join(folder, "build.nu"), NUPM_BUILD);
}

/** Compiles every plugin into `folder`, and writes the licences of what went into them. */
export async function writeExecutables(project: Project, target: string, folder: string): Promise<void> {
  const inputs: string[] = [];
  for (const plugin of project.plugins) {
    const result = await compile(plugin, folder, { target: target === hostTarget() ? undefined : target });
    printWarnings(result.warnings);
    if (result.warnings.some(({ blocksRelease }) => blocksRelease)) {
      throw new Error(
        `${plugin} was not released for ${target}, because it may fail on other machines. Resolve the warnings above.`,
      );
    }
    inputs.push(...result.inputs);
    // Appending the plugin to Bun's runtime can invalidate the runtime's code signature.
    if (target.startsWith("darwin") && process.platform === "darwin") {
      runTool(["codesign", "--force", "--sign", "-", result.executable], folder);
    }
  }
  const licenses = Object.assign({}, ...project.plugins.map((plugin) => readSettings(plugin).licenses));
  if (project.licenseFile) copyFileSync(project.licenseFile, join(folder, "LICENSE"));
  writeFileSync(join(folder, "THIRD-PARTY-NOTICES.md"), executableNotices(project, inputs, licenses));
}
