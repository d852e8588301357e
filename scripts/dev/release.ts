/** `make release` and `make release-index`, and with `programs FOLDER` the Dockerfile's build. */
import { join } from "node:path";
import { ROOT } from "../bundled-plugins.ts";
import { release, writeIndex } from "../release/release.ts";
import { writePrograms } from "../release/stage.ts";
import { chooseTargets, hostTarget } from "../release/targets.ts";
import { ourProject } from "./own-project.ts";

async function main([verb, folder]: readonly string[]): Promise<void> {
  const project = ourProject(process.env.REPOSITORY);
  if (verb === "programs" && folder) return writePrograms(project, hostTarget(), folder);

  const output = join(ROOT, "dist/release");
  if (verb === "index") console.log(writeIndex(project, output).join("\n"));
  else await release(project, chooseTargets(process.env.TARGETS), output);
  if (!project.repository) console.log("For the Scoop and Homebrew files, set REPOSITORY to the repository's address.");
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
