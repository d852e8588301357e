/** Checks a release archive on its own platform: installs it as a user would, and runs each plugin's help examples. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { unzipSync } from "fflate";
import { pluginName } from "../../shared/build/folder.ts";
import { loadPlugin } from "../../shared/testing/index.ts";
import { createTempDirectory, defaultNu, runNuCommand, runProgram } from "../../shared/testing/nu.ts";
import { archiveExtensions } from "./archives.ts";
import { archiveName, type Project } from "./project.ts";
import { runTool } from "./system-tools.ts";
import { hostTarget } from "./targets.ts";

function unpack(archive: string, directory: string): void {
  if (!archive.endsWith(".zip")) {
    runTool(["tar", "-xf", resolve(archive)], directory);
    return;
  }
  for (const [file, bytes] of Object.entries(unzipSync(readFileSync(archive)))) {
    mkdirSync(dirname(join(directory, file)), { recursive: true });
    writeFileSync(join(directory, file), bytes);
  }
}

/** Throws unless `targets` is this machine's alone, because no other archive can run here. */
export function requireHostTarget(targets: readonly string[]): void {
  if (targets.join() !== hostTarget())
    throw new Error(`only the target ${hostTarget()} can be checked on this machine, not ${targets.join(", ")}`);
}

/** Checks this machine's archive in `output`. Returns the command that starts Nushell with the installed plugins. */
export async function checkArchive(project: Project, output: string): Promise<string[]> {
  const name = archiveName(project, hostTarget());
  const directory = createTempDirectory();
  unpack(join(output, `${name}.${archiveExtensions(hostTarget()).at(-1)}`), directory);

  const registry = join(directory, "plugin.msgpackz");
  writeFileSync(registry, "");
  const nu = [defaultNu(), "--plugin-config", registry];
  const { code, stderr } = await runProgram([...nu, join(name, "install.nu"), "--dir", "installed"], {
    cwd: directory,
  });
  if (code !== 0) throw new Error(`${name} cannot be installed:\n${stderr}`);

  const installed: { name: string; filename: string }[] = JSON.parse(
    await runNuCommand(nu, "plugin list | select name filename | to json"),
  );
  for (const expected of project.plugins.map(pluginName)) {
    const executable = installed.find((it) => it.name === expected)?.filename;
    if (!executable) throw new Error(`the installer of ${name} did not register ${expected}`);
    const plugin = await loadPlugin(executable);
    const count = await plugin.evaluate("scope commands | where type == plugin | get examples | flatten | length");
    if (count !== 0) await plugin.checkExamples();
    console.log(`${expected} is installed from ${name}. Help examples that passed: ${count}`);
  }
  return nu;
}
