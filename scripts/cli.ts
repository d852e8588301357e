import { statSync } from "node:fs";
import { parseArgs } from "node:util";
import { version } from "#package";
import { compile } from "../shared/build/compile.ts";
import { pluginFolder } from "../shared/build/folder.ts";
import { printWarnings } from "../shared/build/warnings.ts";
import { bundledPlugins } from "./bundled-plugins.ts";
import { listTemplates, scaffold, templatePackages, writeWorkflow } from "./kit/new-plugin.ts";
import { runPlugin } from "./kit/run-plugin.ts";
import { testPlugin } from "./kit/test-plugin.ts";
import { watchTests } from "./kit/watch-tests.ts";
import { addPackages } from "./kit/workspace.ts";
import { loadAuthorProject } from "./release/author-project.ts";
import { writeNpmPackage } from "./release/npm.ts";
import { release, writeIndex } from "./release/release.ts";
import { chooseTargets, hostTarget, TARGETS } from "./release/targets.ts";

const USAGE = `nu-evergreen ${version}: Nushell plugins in TypeScript

  nu-evergreen new FOLDER             write a small working plugin, with a test and a workflow
    --template NAME                   which one: ${listTemplates().join(", ")} (default: text)
    --no-install                      name the packages that it needs, but do not install them
  nu-evergreen run FOLDER [PIPELINE]  run its source under a real Nushell; with no pipeline, open one
  nu-evergreen test FOLDER            compile it, and run its tests under a real Nushell
    --watch                           test the source instead, again after each change
  nu-evergreen build [FOLDER...]      compile plugins; with no folder, the bundled ones
    --outdir DIR                      where the executables go (default: dist)
    --target TARGET                   another machine to build for, such as linux-arm64
  nu-evergreen release FOLDER         write its archives and checksums
    --outdir DIR                      where they go (default: dist/release)
    --target TARGET                   the machine that they are for (default: this one); several, or all
    --index                           only list the archives that are there, as those of several machines
    --npm                             write a small npm package instead, for users who have Bun

NU=path picks another Nushell. A plugin's build settings go in FOLDER/build.json.
`;

const OPTIONS = {
  outdir: { type: "string" },
  target: { type: "string", multiple: true },
  template: { type: "string" },
  "no-install": { type: "boolean" },
  watch: { type: "boolean" },
  index: { type: "boolean" },
  npm: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"];

interface Subcommand {
  readonly flags: readonly (keyof Flags)[];
  /** The fewest and the most arguments. */
  readonly takes: readonly [number, number];
  act(args: readonly [string, ...string[]], flags: Flags): Promise<number> | number;
}

function newPlugin([folder]: readonly [string, ...string[]], { template = "text", ...flags }: Flags): number {
  scaffold(folder, template);
  console.log(`Wrote ${folder}. Next, pass it to \`nu-evergreen run\`, \`test\` and \`build\`.`);
  console.log(writeWorkflow(folder));
  return addPackages(folder, templatePackages(template), !flags["no-install"]) ? 0 : 1;
}

async function build(folders: readonly string[], { outdir = "dist", target }: Flags): Promise<number> {
  for (const folder of folders.length > 0 ? folders.map(pluginFolder) : bundledPlugins()) {
    const { executable, warnings } = await compile(folder, outdir, { target: target?.at(-1) });
    printWarnings(warnings);
    console.log(executable);
  }
  return 0;
}

async function releaseNpmPackage(folder: string, { outdir = "dist/release", target, index }: Flags): Promise<number> {
  if (target || index) throw new Error("--npm writes one package for every platform, and takes no --target or --index");
  const project = await loadAuthorProject(folder, process.env.REPOSITORY);
  const tarball = await writeNpmPackage(project, folder, outdir);
  console.log(`${tarball} (${Math.round(statSync(tarball).size / 1000)} kB)`);
  console.log("Nothing was published. To do that, pass this file to `npm publish`.");
  if (!project.licenseFile) console.error(`warning: ${folder} has no LICENSE file, so the package holds none of yours`);
  return 0;
}

async function releaseArchives(folder: string, flags: Flags): Promise<number> {
  const { outdir = "dist/release", target = [] } = flags;
  const targets = target.includes("all") ? TARGETS : chooseTargets(target.join(" ").trim() || hostTarget());
  const project = await loadAuthorProject(folder, process.env.REPOSITORY);
  if (flags.index) console.log(writeIndex(project, outdir).join("\n"));
  else await release(project, targets, outdir);
  if (!project.licenseFile) console.error(`warning: ${folder} has no LICENSE file, so the archives hold none of yours`);
  if (!project.repository) {
    console.log('For the Scoop and Homebrew files, set "repository" in package.json to https://HOST/OWNER/NAME.');
  }
  return 0;
}

/** `new` and `test` have always let the flags of `build` pass. */
const SUBCOMMANDS = new Map<string | undefined, Subcommand>([
  ["new", { flags: ["template", "no-install", "outdir", "target"], takes: [1, 1], act: newPlugin }],
  ["run", { flags: [], takes: [1, 2], act: ([folder, pipeline]) => runPlugin(pluginFolder(folder), pipeline) }],
  [
    "test",
    {
      flags: ["watch", "outdir", "target"],
      takes: [1, 1],
      act: ([folder], { watch }) => (watch ? watchTests : testPlugin)(pluginFolder(folder)),
    },
  ],
  ["build", { flags: ["outdir", "target"], takes: [0, Number.POSITIVE_INFINITY], act: build }],
  [
    "release",
    {
      flags: ["outdir", "target", "index", "npm"],
      takes: [1, 1],
      act: ([path], flags) => (flags.npm ? releaseNpmPackage : releaseArchives)(pluginFolder(path), flags),
    },
  ],
]);

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: OPTIONS });
  if (values.help || values.version) {
    console.log(values.help ? USAGE : version);
    return 0;
  }
  const [name, ...args] = positionals;
  const verb = SUBCOMMANDS.get(name);
  if (!verb || args.length < verb.takes[0] || args.length > verb.takes[1]) {
    console.error(USAGE);
    return 2;
  }
  const stray = Object.keys(values).find((flag) => !verb.flags.includes(flag as keyof Flags));
  if (stray) throw new Error(`${name} has no flag --${stray}`);
  return verb.act(args as [string, ...string[]], values);
}

try {
  process.exitCode = await main();
} catch (error) {
  console.error(`nu-evergreen: ${(error as Error).message}`);
  process.exitCode = 1;
}
