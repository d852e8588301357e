/**
 * This folder implements `release`. For each target, `stage.ts` fills a directory with the executables, the installer
 * and the licence notices (`notices.ts`), and `archives.ts` packs it. This file then writes the index: the checksums and
 * the files for Scoop and Homebrew (`package-managers.ts`). `npm.ts` writes an npm package instead.
 */
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { createTempDirectory } from "../../shared/testing/nu.ts";
import { archiveExtensions, createArchives } from "./archives.ts";
import { type FindDownload, homebrewFormula, scoopManifest } from "./package-managers.ts";
import { archiveName, type Project } from "./project.ts";
import { writeExecutables, writeInstallers } from "./stage.ts";
import { findTool } from "./system-tools.ts";
import { hostTarget, TARGETS } from "./targets.ts";

function formatMegabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Packs a staged directory and copies the archives to `output`. Throws if a native build exceeds its size limit. */
export function writeArchives(project: Project, target: string, folder: string, output: string): string[] {
  const archives = createArchives(folder, target);
  const limit = project.limits?.[target];
  const xz = archives.find((archive) => archive.endsWith(".xz"));
  if (xz && limit !== undefined && statSync(xz).size > limit) {
    const message = `${basename(xz)} is ${statSync(xz).size} bytes, over its limit of ${limit}`;
    if (target === hostTarget()) throw new Error(message);
    console.error(`${message}. Publish one that was built on ${target}, which is compiled ahead of time.`);
  }
  mkdirSync(output, { recursive: true });
  return archives.map((archive) => {
    // Copied under a temporary name, so that a full disk leaves no truncated archive that could be published.
    const partial = join(output, ".partial");
    copyFileSync(archive, partial);
    renameSync(partial, join(output, basename(archive)));
    return join(output, basename(archive));
  });
}

/** The SHA256SUMS lines to keep: those of other projects that were released into the same directory. */
function otherProjectsChecksums({ name }: Project, output: string): string[] {
  const file = join(output, "SHA256SUMS");
  const lines = existsSync(file) ? [...readFileSync(file, "utf8").matchAll(/^\w{64} {2}(.+)\n/gm)] : [];
  return lines
    .filter(([, it = ""]) => !it.startsWith(`${name}-`) && existsSync(join(output, it)))
    .map(([line]) => line);
}

function findArchives(project: Project, target: string, output: string): string[] {
  const names = archiveExtensions(target).map((extension) => `${archiveName(project, target)}.${extension}`);
  return names.filter((name) => existsSync(join(output, name)));
}

/** Returns a paragraph for the release notes that names the targets with no archive in `output`, if there are any. */
export function describeMissingTargets(project: Project, output: string): string {
  const missing = TARGETS.filter((target) => findArchives(project, target, output).length === 0);
  return missing.length === 0
    ? ""
    : `Not in this release, because the build or its check failed: ${missing.join(", ")}.\n\n`;
}

/** Writes the checksums and the package managers' files for all of this version's archives in `output`. */
export function writeIndex(project: Project, output: string): string[] {
  const present = TARGETS.flatMap((target) => findArchives(project, target, output)).sort();
  if (present.length === 0) throw new Error(`There are no archives of version ${project.version} in ${output}`);
  const checksums = new Map(present.map((name) => [name, Bun.SHA256.hash(readFileSync(join(output, name)), "hex")]));

  const downloads: FindDownload = (target, extension) => {
    const name = `${archiveName(project, target)}.${extension}`;
    const sha256 = checksums.get(name);
    if (!sha256 || !project.repository) return undefined;
    return { url: `${project.repository}/releases/download/v${project.version}/${name}`, sha256 };
  };
  const files = {
    SHA256SUMS: [
      ...otherProjectsChecksums(project, output),
      ...[...checksums].map(([name, sum]) => `${sum}  ${name}\n`),
    ].join(""),
    [`${project.name}.json`]: scoopManifest(project, downloads),
    [`${project.name}.rb`]: homebrewFormula(project, downloads),
  };
  return Object.entries(files).flatMap(([name, text]) => {
    // A file from an earlier run would have outdated checksums.
    rmSync(join(output, name), { force: true });
    if (text === undefined) return [];
    writeFileSync(join(output, name), text);
    return join(output, name);
  });
}

export async function release(project: Project, targets: readonly string[], output: string): Promise<void> {
  if (!/^[a-z][\w.-]*$/i.test(project.name)) throw new Error(`${project.name} is not a valid file or package name`);
  if (targets.some((target) => archiveExtensions(target).includes("tar.xz"))) ["tar", "xz"].forEach(findTool);
  let index: string[] = [];
  for (const target of targets) {
    const stage = createTempDirectory();
    const folder = join(stage, archiveName(project, target));
    await writeExecutables(project, target, folder);
    writeInstallers(project, folder);
    for (const archive of writeArchives(project, target, folder, output)) {
      console.log(`${archive} (${formatMegabytes(statSync(archive).size)})`);
    }
    // The index is updated after each target, so that the checksums are correct even if a later target fails.
    index = writeIndex(project, output);
    rmSync(stage, { recursive: true });
  }
  console.log(index.join("\n"));
}
