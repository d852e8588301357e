/**
 * This folder turns a plugin's directory into something that can be shipped: an executable (this file) or scripts for
 * npm (`bundle.ts`). Both read `build.json` (`settings.ts`) and run Bun's bundler, with the plugins in `layout.ts` and
 * `library-import.ts`. `report.ts` then collects Bun's messages and the checks in `portability.ts` as warnings.
 */
import { mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { findEntryPoint, pluginName } from "./folder.ts";
import { createLayout } from "./layout.ts";
import { importLibraryFirst } from "./library-import.ts";
import { type BuildReport, createBuildError, createReport } from "./report.ts";
import { loadBundlerPlugins, readSettings } from "./settings.ts";
import { tryStart } from "./startup.ts";

export interface CompileOptions {
  /** Another platform to build for, such as `linux-arm64`. Only a native build can be compiled ahead of time. */
  readonly target?: string | undefined;
  /** Skips ahead-of-time compilation, as a cross-compiled build does. */
  readonly jit?: boolean | undefined;
  /** Fails the build if the executable cannot start. Set it only if this machine can run the target. */
  readonly checksStart?: boolean;
}

export interface CompileResult extends BuildReport {
  readonly executable: string;
}

/** Compiles `folder/main.ts` to `outdir/nu_plugin_NAME`. The bundled plugins and authors' plugins are all built here. */
export async function compile(
  folder: string,
  outdir: string,
  { target, jit, checksStart }: CompileOptions = {},
): Promise<CompileResult> {
  const entry = findEntryPoint(folder);
  const settings = readSettings(folder);
  const { assets, entrypoints, external, trim, functionSource, aotAllowCodeFromDisk } = settings;
  const isWindows = target ? target.startsWith("windows") : process.platform === "win32";
  const fileName = `nu_plugin_${pluginName(folder)}${isWindows ? ".exe" : ""}`;
  const executable = resolve(outdir, fileName);
  const aot = settings.aot && !target && !jit;

  // The executable is built in a temporary directory and renamed into place, so that a failed build leaves no broken
  // file, and a running plugin can be replaced.
  mkdirSync(outdir, { recursive: true });
  const scratch = mkdtempSync(resolve(outdir, ".build-"));
  const built = join(scratch, fileName);
  try {
    const needsLayout = !aot && assets.length + entrypoints.length > 0;
    const layout = needsLayout ? await createLayout(entry, settings, scratch, isWindows) : undefined;
    // Typed as `object`, because Bun's type declarations lack most of these options.
    const compileOptions: object = {
      outfile: built,
      autoloadDotenv: false,
      autoloadBunfig: false,
      assets: layout?.assets ?? assets,
      trim,
      ...(target && { target: `bun-${target}` }),
      ...(aot && { aot, functionSource, aotAllowCodeFromDisk }),
    };
    const sources = { entrypoints: [entry, ...entrypoints], external: [...external] };
    const result = await Bun.build({
      ...sources,
      plugins: [...(await loadBundlerPlugins(settings)), ...(layout?.plugins ?? []), importLibraryFirst(entry)],
      metafile: true,
      throw: false,
      // Ahead-of-time compilation checks types and keeps line numbers by itself. Other builds must request both.
      ...(!aot && { sourcemap: "linked", check: !target && !jit }),
      ...layout?.options,
      compile: compileOptions as Bun.CompileBuildOptions,
    });
    if (!result.success) throw createBuildError(folder, result);
    const report = await createReport(result, { folder, settings, sources, executable: built, aot, target });
    const startupError = checksStart ? await tryStart(built) : undefined;
    if (startupError !== undefined) {
      // A warning often names the cause, such as a file that is not embedded.
      const warnings = report.warnings.map(({ text }) => `warning: ${text}`);
      throw new Error([`${folder} failed to start:`, startupError.trimEnd(), ...warnings].join("\n"));
    }
    renameSync(built, executable);
    return { executable, ...report };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
