/**
 * Runs `make release` (no arguments), `make release-index` (`index`) and the Dockerfile's build (`programs DIRECTORY`).
 */
import { join } from "node:path";
import { ROOT } from "../bundled-plugins.ts";
import { release, writeIndex } from "../release/release.ts";
import { writeExecutables } from "../release/stage.ts";
import { chooseTargets, hostTarget } from "../release/targets.ts";
import { ourProject } from "./own-project.ts";

async function main([subcommand, directory]: readonly string[]): Promise<void> {
  const project = ourProject(process.env.REPOSITORY);
  if (subcommand === "programs" && directory) return writeExecutables(project, hostTarget(), directory);

  const output = join(ROOT, "dist/release");
  if (subcommand === "index") console.log(writeIndex(project, output).join("\n"));
  else await release(project, chooseTargets(process.env.TARGETS), output);
  if (!project.repository)
    console.log("To generate the Scoop and Homebrew files, set REPOSITORY to the repository's URL.");
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
