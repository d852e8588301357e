/** Summarizes a build: the files that went into it, and the warnings about it. */
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { isWithin } from "./folder.ts";
import { findPackageDirectory, hasUnbundledDependency } from "./packages.ts";
import {
  checkComputedImports,
  checkCreateRequire,
  checkMissingFiles,
  checkNativeAddons,
  checkRequireResolve,
} from "./portability.ts";
import type { BuildSettings } from "./settings.ts";
import { type BuildWarning, fromBunMessage, mergeByPackage } from "./warnings.ts";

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
  const folder = realpathSync(context.folder);
  const metafile = result.metafile as Bun.BuildMetafile;
  const inputs = [...Object.keys(metafile.inputs).map((input) => resolve(input)), ...settings.assets];
  const build = {
    executable,
    folder,
    metafile,
    embedded: [...inputs, ...settings.entrypoints],
    assets: settings.assets,
    aot,
  };
  const bunWarnings = result.logs
    .filter((log) => isLikelyToFail(log, inputs))
    .map((log) => fromBunMessage(log, folder));
  const modules = usedModules(metafile);
  // If Bun has found a missing file in a module, its message is more exact than a guess from the module's strings.
  const unreported = modules.filter((path) => !bunWarnings.some((it) => it.blocksRelease && it.file === path));
  const warnings = [
    ...bunWarnings,
    ...checkMissingFiles(unreported, build),
    ...checkRequireResolve(unreported, build),
    ...(aot ? [] : [...checkCreateRequire(modules, build), ...(await checkComputedImports(sources, build))]),
    ...(target ? checkNativeAddons(build, target) : []),
  ].filter(({ file }) => !settings.quiet.some((path) => file !== undefined && isWithin(path, file)));
  return { inputs, warnings: mergeByPackage(warnings) };
}

/** An import of a package that is not installed. It fails from source too, so a working library guards or avoids it. */
const OPTIONAL_IMPORT = /^TS10015[01]:/;
/** An assignment to a built-in object that may never run, as in a polyfill. */
const CONDITIONAL_ASSIGNMENT =
  /^TS100014: (?:this assignment throws if it runs|the compiler can't read the property name)/;
/** An `import()` or `require()` whose target Bun could not work out. */
const COMPUTED_IMPORT = /^TS1000(?:64|96):/;

/**
 * Bun warns about everything that could fail, and in a library most of that never runs. Every message about the author's
 * own code is kept. A library's computed import is usually there for its user's configuration or plugins, so it counts
 * only if the executable lacks an installed dependency that the import could be for.
 */
function isLikelyToFail({ message, position }: BuildMessage | ResolveMessage, inputs: readonly string[]): boolean {
  const packageDirectory = findPackageDirectory(position?.file);
  if (!packageDirectory) return true;
  if (COMPUTED_IMPORT.test(message)) return hasUnbundledDependency(packageDirectory, inputs);
  return !OPTIONAL_IMPORT.test(message) && !CONDITIONAL_ASSIGNMENT.test(message);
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
