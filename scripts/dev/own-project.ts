import { join } from "node:path";
import { description, license, name, version } from "#package";
import { bundledPlugins, ROOT } from "../bundled-plugins.ts";
import { type Project, parseRepositoryUrl } from "../release/project.ts";

/** Describes nu-evergreen to the release code, which also packages plugin authors' projects. */
export function ourProject(repository?: string): Project {
  return {
    name,
    version,
    description,
    license,
    licenseFile: join(ROOT, "LICENSE"),
    plugins: bundledPlugins(),
    repository: repository ? parseRepositoryUrl(repository) : undefined,
    limits: { "linux-x64": 25e6 },
  };
}
