import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../plugins.ts";

/** The licences of the runtime, and of each package that one of these source files belongs to. */
export function notices(inputs: readonly string[]): string {
  const packageOf = (path: string): string[] => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path) ?? [];
  const sections = [...new Set(inputs.flatMap(packageOf))].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /licen[sc]e/i.test(entry));
    if (!file) throw new Error(`${name} has no licence file to pass on`);
    return `# ${name} ${version} (${license})\n\n${readFileSync(join(folder, file), "utf8").trim()}`;
  });
  // Bun's own page on its licence, and on the libraries linked into it, comes with its types.
  const runtime = readFileSync(join(ROOT, "node_modules/bun-types/docs/project/license.mdx"), "utf8");
  return `${[
    "The executables hold the software below. Their Unicode tables derive from data © Unicode, Inc., under the Unicode License.",
    `# Bun ${Bun.version}\n\n${runtime.replace(/^---.*?---/s, "").trim()}`,
    ...sections,
  ].join("\n\n")}\n`;
}
