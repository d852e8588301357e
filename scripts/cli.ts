/** The `nu-evergreen` command. It parses the arguments, and calls `kit/`, `release/` or `shared/build/` for the work. */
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
import { checkArchive, requireHostTarget } from "./release/check.ts";
import { writeNpmPackage } from "./release/npm.ts";
import { describeMissingTargets, release, writeIndex } from "./release/release.ts";
import { chooseTargets, hostTarget, TARGETS } from "./release/targets.ts";

const USAGE = `nu-evergreen ${version}: Nushell plugins in TypeScript

  nu-evergreen new FOLDER             Create a working plugin, with a test and a GitHub workflow
    --template NAME                   One of ${listTemplates().join(", ")} (default: text)
    --no-install                      Print the command that installs its packages instead of running it
  nu-evergreen run FOLDER [PIPELINE]  Run a pipeline with the plugin's source loaded, or open a Nushell
  nu-evergreen test FOLDER            Compile the plugin and run its tests under Nushell
    --watch                           Test the source without compiling, and rerun after each change
  nu-evergreen build [FOLDER...]      Compile plugins to executables (default: the bundled plugins)
    --outdir DIR                      Output directory (default: dist)
    --target TARGET                   Cross-compile for another platform, such as linux-arm64
  nu-evergreen release FOLDER         Write release archives and their checksums
    --outdir DIR                      Output directory (default: dist/release)
    --target TARGET                   Platform to build for (default: this one); repeat the flag, or use "all"
    --check                           Then install this machine's archive, and run the help examples
    --index                           Build nothing, and update the checksums from the archives in DIR
    --notes                           Build nothing, and print the targets that have no archive in DIR
    --npm                             Write an npm package instead, for users who have Bun

Set NU to the path of another Nushell to use it. Build settings go in FOLDER/build.json.
`;

const OPTIONS = {
  outdir: { type: "string" },
  target: { type: "string", multiple: true },
  template: { type: "string" },
  "no-install": { type: "boolean" },
  watch: { type: "boolean" },
  check: { type: "boolean" },
  index: { type: "boolean" },
  notes: { type: "boolean" },
  npm: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"];

interface Subcommand {
  readonly flags: readonly (keyof Flags)[];
  /** How many positional arguments the subcommand accepts. */
  readonly argumentCount: readonly [min: number, max: number];
  run(args: readonly [string, ...string[]], flags: Flags): Promise<number> | number;
}

function newPlugin([folder]: readonly [string, ...string[]], { template = "text", ...flags }: Flags): number {
  scaffold(folder, template);
  console.log(`Created ${folder}. Try it with \`nu-evergreen run\`, \`test\` and \`build\`.`);
  console.log(writeWorkflow(folder));
  return addPackages(folder, templatePackages(template), !flags["no-install"]) ? 0 : 1;
}

async function build(folders: readonly string[], { outdir = "dist", target }: Flags): Promise<number> {
  const platform = target?.at(-1);
  const options = { target: platform, checksStart: !platform || platform === hostTarget() };
  for (const folder of folders.length > 0 ? folders.map(pluginFolder) : bundledPlugins()) {
    const { executable, warnings } = await compile(folder, outdir, options);
    printWarnings(warnings);
    console.log(executable);
  }
  return 0;
}

async function releaseNpmPackage(
  folder: string,
  { outdir = "dist/release", npm: _, ...others }: Flags,
): Promise<number> {
  const [other] = Object.keys(others);
  if (other) throw new Error(`--npm writes one package for every platform, so it cannot be used with --${other}`);
  const project = await loadAuthorProject(folder, process.env.REPOSITORY);
  const tarball = await writeNpmPackage(project, folder, outdir);
  console.log(`${tarball} (${Math.round(statSync(tarball).size / 1000)} kB)`);
  console.log("To publish the package, pass this file to `npm publish`.");
  if (!project.licenseFile)
    console.error(`warning: ${folder} has no LICENSE file, so the package does not include your licence`);
  return 0;
}

async function releaseArchives(folder: string, flags: Flags): Promise<number> {
  const { outdir = "dist/release", target = [] } = flags;
  const targets = target.includes("all") ? TARGETS : chooseTargets(target.join(" ").trim() || hostTarget());
  if (flags.check) requireHostTarget(targets);
  const project = await loadAuthorProject(folder, process.env.REPOSITORY);
  if (flags.notes) {
    console.log(describeMissingTargets(project, outdir));
    return 0;
  }
  if (flags.index) console.log(writeIndex(project, outdir).join("\n"));
  else await release(project, targets, outdir);
  if (flags.check) await checkArchive(project, outdir);
  if (!project.licenseFile)
    console.error(`warning: ${folder} has no LICENSE file, so the archives do not include your licence`);
  if (!project.repository) {
    console.log('To also get Scoop and Homebrew files, set "repository" in package.json to https://HOST/OWNER/NAME.');
  }
  return 0;
}

const SUBCOMMANDS = new Map<string | undefined, Subcommand>([
  ["new", { flags: ["template", "no-install"], argumentCount: [1, 1], run: newPlugin }],
  ["run", { flags: [], argumentCount: [1, 2], run: ([folder, pipeline]) => runPlugin(pluginFolder(folder), pipeline) }],
  [
    "test",
    {
      flags: ["watch"],
      argumentCount: [1, 1],
      run: ([folder], { watch }) => (watch ? watchTests : testPlugin)(pluginFolder(folder)),
    },
  ],
  ["build", { flags: ["outdir", "target"], argumentCount: [0, Number.POSITIVE_INFINITY], run: build }],
  [
    "release",
    {
      flags: ["outdir", "target", "check", "index", "notes", "npm"],
      argumentCount: [1, 1],
      run: ([path], flags) => (flags.npm ? releaseNpmPackage : releaseArchives)(pluginFolder(path), flags),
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
  const subcommand = SUBCOMMANDS.get(name);
  if (!subcommand || args.length < subcommand.argumentCount[0] || args.length > subcommand.argumentCount[1]) {
    console.error(USAGE);
    return 2;
  }
  const unsupported = Object.keys(values).find((flag) => !subcommand.flags.includes(flag as keyof Flags));
  if (unsupported) throw new Error(`${name} has no flag --${unsupported}`);
  return subcommand.run(args as [string, ...string[]], values);
}

try {
  process.exitCode = await main();
} catch (error) {
  console.error(`nu-evergreen: ${(error as Error).message}`);
  process.exitCode = 1;
}
