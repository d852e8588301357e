/**
 * Builds our own release: with no arguments for `make release`, and `index` for `make release-index`. The workflow also
 * runs `check` and `notes`, and the Dockerfile runs `programs DIRECTORY`.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../bundled-plugins.ts";
import { requireHostTarget } from "../release/check.ts";
import { describeMissingTargets, release, writeIndex } from "../release/release.ts";
import { writeExecutables } from "../release/stage.ts";
import { chooseTargets, hostTarget } from "../release/targets.ts";
import { checkOurArchive } from "./check-release.ts";
import { ourProject } from "./own-project.ts";

const OUTPUT = join(ROOT, "dist/release");

/** Returns the changelog's section for a version, or nothing if it has none. */
function readChanges(version: string): string {
  const sections = readFileSync(join(ROOT, "CHANGELOG.md"), "utf8").split(/^(?=## )/m);
  return sections.find((section) => section.startsWith(`## ${version}\n`)) ?? "";
}

async function main([subcommand, directory]: readonly string[]): Promise<void> {
  const project = ourProject(process.env.REPOSITORY);
  if (subcommand === "programs" && directory) return writeExecutables(project, hostTarget(), directory);
  if (subcommand === "notes")
    return console.log(describeMissingTargets(project, OUTPUT) + readChanges(project.version));
  if (subcommand === "check") {
    requireHostTarget(chooseTargets(process.env.TARGETS));
    return checkOurArchive(project, OUTPUT);
  }

  if (subcommand === "index") console.log(writeIndex(project, OUTPUT).join("\n"));
  else await release(project, chooseTargets(process.env.TARGETS), OUTPUT);
  if (!project.repository)
    console.log("To generate the Scoop and Homebrew files, set REPOSITORY to the repository's URL.");
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
