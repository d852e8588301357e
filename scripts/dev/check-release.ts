/** Checks our own release archive on its platform. Unlike an author's, it also has a bridge to check. */
import { equal } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, runNuCommand } from "../../shared/testing/nu.ts";
import { ROOT } from "../bundled-plugins.ts";
import { checkArchive } from "../release/check.ts";
import type { Project } from "../release/project.ts";

/** Every supported Nushell refuses a plugin of this release, so the bridge must translate for it. */
const OLD_RELEASE = "0.97.1";

/** Writes a launcher for a stand-in plugin. Its paths come from the environment, so that they need no quoting. */
function writeOldPlugin(): string {
  const isWindows = process.platform === "win32";
  const path = join(createTempDirectory(), isWindows ? "nu_plugin_old.cmd" : "nu_plugin_old");
  const script = isWindows
    ? `@"%OLD_BUN%" "%OLD_SCRIPT%" ${OLD_RELEASE} old\r\n`
    : `#!/bin/sh\nexec "$OLD_BUN" "$OLD_SCRIPT" ${OLD_RELEASE} old\n`;
  writeFileSync(path, script, { mode: 0o755 });
  return path;
}

export async function checkOurArchive(project: Project, output: string): Promise<void> {
  const nu = await checkArchive(project, output);
  const env = {
    OLD_PLUGIN: writeOldPlugin(),
    OLD_BUN: process.execPath,
    OLD_SCRIPT: join(ROOT, "plugins/evergreen/testing/minimal.ts"),
  };
  equal((await runNuCommand(nu, "evergreen add $env.OLD_PLUGIN | get 0.status", { env })).trim(), "bridged");
  equal((await runNuCommand(nu, "bare old | describe", { env })).trim(), "int");
  console.log(`A plugin built for Nushell ${OLD_RELEASE} runs through the installed bridge.`);
}
