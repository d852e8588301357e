/** `release --npm`: packs a plugin as a package of scripts, for users who have Bun. */
import { copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { BUNDLE_FILE, bundle } from "../../shared/build/bundle.ts";
import { pluginName } from "../../shared/build/folder.ts";
import { readSettings } from "../../shared/build/settings.ts";
import { printWarnings } from "../../shared/build/warnings.ts";
import { createTempDirectory } from "../../shared/testing/nu.ts";
import { scriptNotices } from "./notices.ts";
import type { Project } from "./project.ts";

const SEMVER = /^(?:(?:0|[1-9]\d*)\.){2}(?:0|[1-9]\d*)(?:-[\da-z.-]+)?(?:\+[\da-z.-]+)?$/i;

function packageName({ name, scope }: Project): string {
  return scope ? `${scope}/${name}` : name;
}

function renderTemplate(template: string, project: Project, folder: string): string {
  const { name: NAME, description: DESCRIPTION } = project;
  const PACKAGE = packageName(project);
  // The minimum Bun is the pinned one, because the library relies on undocumented behaviour and is tested only there.
  const values = { NAME, DESCRIPTION, PACKAGE, PLUGIN: pluginName(folder), BUN: Bun.version, BUNDLE_FILE };
  const text = readFileSync(join(import.meta.dir, template), "utf8");
  return text.replace(/<([A-Z_]+)>/g, (_, key: keyof typeof values) => values[key]);
}

function createManifest(project: Project): object {
  const { name, version, description, license, repository } = project;
  return {
    name: packageName(project),
    version,
    description,
    license,
    repository: repository && { type: "git", url: `git+${repository}.git` },
    keywords: ["nushell", "plugin"],
    type: "module",
    bin: { [name]: `${name}.js` },
    engines: { bun: `>=${Bun.version}` },
  };
}

/** Avoids `npm pack`, because the author may not have npm, and it omits assets that have certain names. */
function createTarball(stage: string): Promise<Uint8Array> {
  const paths = readdirSync(stage, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const files = paths
    .sort()
    .map((path) => [`package/${relative(stage, path).replaceAll(sep, "/")}`, readFileSync(path)]);
  return new Bun.Archive(Object.fromEntries(files), { compress: "gzip", level: 9 }).bytes();
}

/** Writes the package's tarball to `output`, and returns its path. */
export async function writeNpmPackage(project: Project, folder: string, output: string): Promise<string> {
  const { name, version, licenseFile } = project;
  if (!SEMVER.test(version))
    throw new Error(`npm needs a version such as 1.2.3, but the version passed to serve() is "${version}"`);
  const stage = createTempDirectory();
  const { inputs, warnings } = await bundle(folder, stage);
  printWarnings(warnings);
  if (warnings.some(({ blocksRelease }) => blocksRelease)) {
    throw new Error(
      `${folder} was not released for npm, because it may fail on other machines. Resolve the warnings above.`,
    );
  }
  const texts = {
    // Nushell derives the plugin's name from this file's name.
    [`${name}.js`]: renderTemplate("npm-launcher.js.txt", project, folder),
    "package.json": `${JSON.stringify(createManifest(project), null, 2)}\n`,
    "README.md": renderTemplate("npm-readme.md.txt", project, folder),
    "THIRD-PARTY-NOTICES.md": scriptNotices(project, inputs, readSettings(folder).licenses),
  };
  for (const [file, text] of Object.entries(texts)) writeFileSync(join(stage, file), text);
  if (licenseFile) copyFileSync(licenseFile, join(stage, "LICENSE"));

  mkdirSync(output, { recursive: true });
  const tarball = join(output, `${name}-${version}.tgz`);
  // Written under a temporary name, so that a full disk leaves no truncated file that could be published.
  writeFileSync(`${tarball}.partial`, await createTarball(stage));
  renameSync(`${tarball}.partial`, tarball);
  return tarball;
}
