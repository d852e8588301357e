/** What went into a build, and what there is to say of it. */
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { within } from "./folder.ts";
import { computedImports, createdRequires, foreignAddons, missingFiles, resolvedPaths } from "./omissions.ts";
import type { Settings } from "./settings.ts";
import { fromBun, type Warning } from "./warnings.ts";

export interface Review {
  /** Every source file and asset that went into it. */
  readonly inputs: readonly string[];
  /** For the caller to show. */
  readonly warnings: readonly Warning[];
}

interface Circumstances {
  readonly folder: string;
  readonly settings: Settings;
  readonly sources: Bun.BuildConfig;
  readonly executable: string;
  readonly aot: boolean;
  /** Where it is to run, if not on this machine alone. */
  readonly target: string | undefined;
}

export function failure(folder: string, { logs }: Bun.BuildOutput): Error {
  const said = logs.map((log) => fromBun(log, realpathSync(folder)).text);
  return new Error(`${folder} does not compile:\n${said.join("\n")}`);
}

/** For a build that was asked for its metafile. */
export async function review(result: Bun.BuildOutput, circumstances: Circumstances): Promise<Review> {
  const { settings, sources, executable, aot, target } = circumstances;
  const { assets, quiet } = settings;
  const folder = realpathSync(circumstances.folder);
  const metafile = result.metafile as Bun.BuildMetafile;
  const said = result.logs.map((log) => fromBun(log, folder));
  const inputs = [...Object.keys(metafile.inputs).map((input) => resolve(input)), ...assets];
  const build = { executable, folder, metafile, embedded: [...inputs, ...settings.entrypoints], assets, aot };
  const modules = usedModules(metafile);
  const unexplained = modules.filter((path) => !said.some((it) => it.grave && it.file === path));
  const warnings = [
    ...said,
    ...missingFiles(unexplained, build),
    ...resolvedPaths(unexplained, build),
    ...(aot ? [] : [...createdRequires(modules, build), ...(await computedImports(sources, build))]),
    ...(target ? foreignAddons(build, target) : []),
  ].filter(({ file }) => !quiet.some((path) => file !== undefined && within(path, file)));
  return { inputs, warnings: [...new Map(warnings.map((it) => [it.text, it])).values()] };
}

function usedModules({ outputs }: Bun.BuildMetafile): string[] {
  const shares = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return [...new Set(shares.filter(([, share]) => share.bytesInOutput > 0).map(([input]) => resolve(input)))];
}
