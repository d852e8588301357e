/** What went into a build, and what there is to say of it. */
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { isWithin } from "./folder.ts";
import {
  checkComputedImports,
  checkCreateRequire,
  checkMissingFiles,
  checkNativeAddons,
  checkRequireResolve,
} from "./portability.ts";
import type { BuildSettings } from "./settings.ts";
import { type BuildWarning, fromBunMessage } from "./warnings.ts";

export interface BuildReport {
  /** Every source file and asset that went into it. */
  readonly inputs: readonly string[];
  /** For the caller to show. */
  readonly warnings: readonly BuildWarning[];
}

interface BuildContext {
  readonly folder: string;
  readonly settings: BuildSettings;
  readonly sources: Bun.BuildConfig;
  readonly executable: string;
  readonly aot: boolean;
  /** Where it is to run, if not on this machine alone. */
  readonly target: string | undefined;
}

export function createBuildError(folder: string, { logs }: Bun.BuildOutput): Error {
  const said = logs.map((log) => fromBunMessage(log, realpathSync(folder)).text);
  return new Error(`${folder} does not compile:\n${said.join("\n")}`);
}

/** For a build that was asked for its metafile. */
export async function createReport(result: Bun.BuildOutput, circumstances: BuildContext): Promise<BuildReport> {
  const { settings, sources, executable, aot, target } = circumstances;
  const { assets, quiet } = settings;
  const folder = realpathSync(circumstances.folder);
  const metafile = result.metafile as Bun.BuildMetafile;
  const said = result.logs.map((log) => fromBunMessage(log, folder));
  const inputs = [...Object.keys(metafile.inputs).map((input) => resolve(input)), ...assets];
  const build = { executable, folder, metafile, embedded: [...inputs, ...settings.entrypoints], assets, aot };
  const modules = usedModules(metafile);
  const unexplained = modules.filter((path) => !said.some((it) => it.blocksRelease && it.file === path));
  const warnings = [
    ...said,
    ...checkMissingFiles(unexplained, build),
    ...checkRequireResolve(unexplained, build),
    ...(aot ? [] : [...checkCreateRequire(modules, build), ...(await checkComputedImports(sources, build))]),
    ...(target ? checkNativeAddons(build, target) : []),
  ].filter(({ file }) => !quiet.some((path) => file !== undefined && isWithin(path, file)));
  return { inputs, warnings: [...new Map(warnings.map((it) => [it.text, it])).values()] };
}

function usedModules({ outputs }: Bun.BuildMetafile): string[] {
  const shares = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return [...new Set(shares.filter(([, share]) => share.bytesInOutput > 0).map(([input]) => resolve(input)))];
}
