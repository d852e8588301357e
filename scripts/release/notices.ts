/** Generates THIRD-PARTY-NOTICES.md: the licences of the bundled packages and, for executables, of the Bun runtime. */
import { dirname, join } from "node:path";
import { name as KIT } from "#package";
import { isWithin } from "../../shared/build/folder.ts";
import { findPackageDirectory } from "../../shared/build/packages.ts";
import { type BuildSettings, SETTINGS_FILE } from "../../shared/build/settings.ts";
import { ROOT } from "../bundled-plugins.ts";
import { findPackageLicense, type PackageLicense, readStandardLicense, readText } from "./package-licenses.ts";
import type { Project } from "./project.ts";

/** The text goes in a code fence, so that a Markdown viewer shows it as written. */
function formatSection(title: string, text: string): string {
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `### ${title}\n\n${fence}\n${text.replace(/^\n+/, "").trimEnd()}\n${fence}`;
}

/** Bun's documentation page about its licence and its linked libraries, which ships with its type declarations. */
function readBunLicensePage(): string {
  const types = dirname(Bun.resolveSync("@types/bun/package.json", import.meta.dir));
  const folder = dirname(Bun.resolveSync("bun-types/package.json", types));
  return readText(folder, "docs/project/license.mdx").replace(/^---.*?---/s, "");
}

/** Bun ships no licence texts, so runtime-licences.txt has them. Throws if Bun lists a library that the file lacks. */
export function runtimeSections(page: string = readBunLicensePage()): string[] {
  const parts = readText(import.meta.dir, "runtime-licences.txt").split(/^==> (.+) <==$/m);
  const titles = parts.filter((_, index) => index % 2 === 1);
  const covered = titles.flatMap((title) => title.split(", "));
  for (const [, library = ""] of page.matchAll(/^\|[^|[]*\[`?([^`\]]+)/gm)) {
    if (!covered.includes(library))
      throw new Error(`Bun includes ${library}, but runtime-licences.txt has no text for it`);
  }
  return titles.map((title, index) => formatSection(title, parts[2 * index + 2] ?? ""));
}

function rebuildInstructions({ name, version, repository }: Project): string {
  const { webkit, tinycc } = process.versions;
  return `Bun links JavaScriptCore and other parts of WebKit (LGPL 2) and TinyCC (LGPL 2.1) statically. You may change those
libraries, link the executables again, and reverse engineer them to debug your changes.

| Source | Where | Revision |
|---|---|---|
| Bun ${Bun.version} | https://github.com/oven-sh/bun | ${Bun.revision} |
| WebKit | https://github.com/oven-sh/WebKit | ${webkit} |
| TinyCC | Fetched by Bun's build | ${tinycc} |
| ${name} | ${repository ?? "Beside this release, where you got it"} | ${version} |

1. Check out Bun at that revision, and clone WebKit into its \`vendor/WebKit\`.
2. Run \`bun sync-webkit-source\` there, make your changes, and run \`bun run build:local\`. That builds a new \`bun\`.
3. In the source of ${name}, run \`bun install\`. Then, with the new \`bun\` and for each plugin's folder, run
   \`bun build --compile FOLDER/main.ts --outfile nu_plugin_NAME\`.`;
}

function createMissingLicensesError(packages: readonly PackageLicense[]): Error {
  const lines = packages.map(({ name, version, declared }) => {
    const reason = declared ? `declares "${declared}", which is not a standard licence` : "declares no licence";
    return `  ${name} ${version} ${reason}`;
  });
  const entries = new Set(packages.map(({ name }) => `"${name}": FILE`));
  return new Error(`these bundled packages have no licence file, so their terms are unknown:
${lines.join("\n")}
Get the terms from each package's authors, and list the files in ${SETTINGS_FILE}: "licenses": {${[...entries].join(", ")}}`);
}

function standardLicenseSections(packages: readonly PackageLicense[]): string[] {
  const ids = [...new Set(packages.flatMap(({ standardIds }) => standardIds))].sort();
  if (ids.length === 0) return [];
  return [
    "## Standard licence texts",
    `These texts come from the SPDX License List, for the packages above that ship none. Any name or year in them belongs to
the standard text. The copyright in each package belongs to that package's authors.`,
    ...ids.map((id) => formatSection(id, readStandardLicense(id))),
  ];
}

/** The licence of each package that one of these source files belongs to. Throws if any package's terms are unknown. */
function packageSections(project: Project, inputs: readonly string[], supplied: BuildSettings["licenses"]): string[] {
  // When nu-evergreen is installed as a symbolic link, its real path has no node_modules in it.
  const kit = project.name !== KIT && inputs.some((path) => isWithin(join(ROOT, "shared"), path)) ? [ROOT] : [];
  const directories = new Set([...inputs.flatMap((input) => findPackageDirectory(input) ?? []), ...kit]);
  const packages = [...directories].sort().map((directory) => findPackageLicense(directory, supplied));
  const unknown = packages.filter(({ text }) => text === undefined);
  if (unknown.length > 0) throw createMissingLicensesError(unknown);
  const sections = packages.map(({ name, version, declared, text = "" }) =>
    formatSection(`${name} ${version}${declared ? ` (${declared.replace(/^\((.*)\)$/, "$1")})` : ""}`, text),
  );
  return [...sections, ...standardLicenseSections(packages)];
}

/** The notices for an npm package, which does not include the runtime. */
export function scriptNotices(
  project: Project,
  inputs: readonly string[],
  supplied: BuildSettings["licenses"],
): string {
  return `${[
    "# Third-party notices",
    `The scripts of ${project.name} ${project.version} include the packages below.`,
    ...packageSections(project, inputs, supplied),
  ].join("\n\n")}\n`;
}

/** The notices for executables: the licences of the runtime, and of the packages. */
export function executableNotices(
  project: Project,
  inputs: readonly string[],
  supplied: BuildSettings["licenses"] = {},
): string {
  return `${[
    "# Third-party notices",
    `The executables of ${project.name} ${project.version} include the Bun runtime and the packages below. Their Unicode tables
derive from data © Unicode, Inc., whose licence is under "Unicode data".`,
    "## Rebuilding with changed LGPL parts",
    rebuildInstructions(project),
    "## Packages",
    ...packageSections(project, inputs, supplied),
    `## Bun ${Bun.version}, and the libraries in it`,
    "A build leaves out the parts of Bun that it does not use, so an executable may include only some of these.",
    ...runtimeSections(),
  ].join("\n\n")}\n`;
}
