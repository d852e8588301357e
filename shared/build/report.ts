/** Summarizes a build: the files that went into it, and the warnings about it. */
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
  /** Every source file and asset in the build. */
  readonly inputs: readonly string[];
  /** The build does not print these. The caller does. */
  readonly warnings: readonly BuildWarning[];
}

interface BuildContext {
  readonly folder: string;
  readonly settings: BuildSettings;
  readonly sources: Bun.BuildConfig;
  readonly executable: string;
  readonly aot: boolean;
  /** The platform that the output is for, unless it is this one. */
  readonly target: string | undefined;
}

export function createBuildError(folder: string, { logs }: Bun.BuildOutput): Error {
  const messages = logs.map((log) => fromBunMessage(log, realpathSync(folder)).text);
  return new Error(`${folder} does not compile:\n${messages.join("\n")}`);
}

/** `result` must come from a build with `metafile: true`. */
export async function createReport(result: Bun.BuildOutput, context: BuildContext): Promise<BuildReport> {
  const { settings, sources, executable, aot, target } = context;
  const { assets, quiet } = settings;
  const folder = realpathSync(context.folder);
  const metafile = result.metafile as Bun.BuildMetafile;
  const bunWarnings = result.logs.map((log) => fromBunMessage(log, folder));
  const inputs = [...Object.keys(metafile.inputs).map((input) => resolve(input)), ...assets];
  const build = { executable, folder, metafile, embedded: [...inputs, ...settings.entrypoints], assets, aot };
  const modules = usedModules(metafile);
  const unexplained = modules.filter((path) => !bunWarnings.some((it) => it.blocksRelease && it.file === path));
  const warnings = [
    ...bunWarnings,
    ...checkMissingFiles(unexplained, build),
    ...checkRequireResolve(unexplained, build),
    ...(aot ? [] : [...checkCreateRequire(modules, build), ...(await checkComputedImports(sources, build))]),
    ...(target ? checkNativeAddons(build, target) : []),
  ].filter(({ file }) => !quiet.some((path) => file !== undefined && isWithin(path, file)));
  return { inputs, warnings: [...new Map(warnings.map((it) => [it.text, it])).values()] };
}

/** The modules that still contribute code after tree shaking. */
function usedModules({ outputs }: Bun.BuildMetafile): string[] {
  const contributions = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return [
    ...new Set(
      contributions.filter(([, contribution]) => contribution.bytesInOutput > 0).map(([input]) => resolve(input)),
    ),
  ];
}
