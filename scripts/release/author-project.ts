/** Describes an author's plugin as a `Project`, from its source and the nearest package.json. */
import { readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ancestorDirectories, isWithin, pluginName } from "../../shared/build/folder.ts";
import { runProgram } from "../../shared/testing/nu.ts";
import { findStartupError, writeSourceLauncher } from "../../shared/testing/source.ts";
import { findWorkspace, readManifest } from "../kit/workspace.ts";
import { type Project, parseRepositoryUrl } from "./project.ts";

/** Runs the plugin to get the version passed to `serve`, so that an archive's name always matches its executable. */
async function readPluginVersion(folder: string): Promise<string> {
  const script = writeSourceLauncher(folder);
  const { code, stdout, stderr } = await runProgram([process.execPath, script, "--version"], { cwd: dirname(script) });
  const version = /^nu_plugin_\S+ (.*)$/m.exec(stdout)?.[1];
  if (code !== 0 || version === undefined) {
    throw new Error(
      `${folder} failed to report its version:\n${((await findStartupError(script)) ?? stderr).trimEnd()}`,
    );
  }
  if (!/^\w[\w.+-]*$/.test(version)) throw new Error(`the version "${version}" cannot be used in a file name`);
  return version;
}

function findLicenseFiles(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => /^(?:licen[sc]e|copying)(?:\.md|\.txt)?$/i.test(name));
  return names.map((name) => join(folder, name)).filter((path) => statSync(path).isFile());
}

/** `repository` may be any git address, but only an HTTPS one tells us where the downloads are. Others are ignored. */
function parseRepositoryField(repository: unknown): string | undefined {
  try {
    return parseRepositoryUrl(nonEmptyString(repository) ?? (repository as { url: string }).url);
  } catch {
    return undefined;
  }
}

function nonEmptyString(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

export async function loadAuthorProject(folder: string, repository?: string): Promise<Project> {
  const version = await readPluginVersion(folder);
  const workspace = findWorkspace(folder);
  const manifest = workspace ? readManifest(workspace) : {};
  const projectDirectories = ancestorDirectories(folder).filter((it) => isWithin(workspace ?? resolve(folder), it));
  return {
    name: `nu_plugin_${pluginName(folder)}`,
    version,
    description: nonEmptyString(manifest.description) ?? `The ${pluginName(folder)} plugin for Nushell`,
    license: nonEmptyString(manifest.license),
    licenseFile: projectDirectories.flatMap(findLicenseFiles)[0],
    plugins: [folder],
    scope: /^@[\w.-]+(?=\/)/.exec(nonEmptyString(manifest.name) ?? "")?.[0],
    repository: repository ? parseRepositoryUrl(repository) : parseRepositoryField(manifest.repository),
  };
}
