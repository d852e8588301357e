import { mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { findEntryPoint, pluginName } from "./folder.ts";
import { createLayout } from "./layout.ts";
import { importLibraryFirst, packNames } from "./library-import.ts";
import { type BuildReport, createBuildError, createReport } from "./report.ts";
import { readSettings } from "./settings.ts";

export interface CompileOptions {
  /** Such as `linux-arm64`, to build for another machine. Only a native build can be compiled ahead of time. */
  readonly target?: string | undefined;
  /** Leave the compiling to run time, as a build for another machine must. */
  readonly jit?: boolean | undefined;
}

export interface CompileResult extends BuildReport {
  readonly executable: string;
}

/** Compiles `folder/main.ts` to `outdir/nu_plugin_NAME`. Every executable, ours or an author's, is built by this. */
export async function compile(
  folder: string,
  outdir: string,
  { target, jit }: CompileOptions = {},
): Promise<CompileResult> {
  const entry = findEntryPoint(folder);
  const settings = readSettings(folder);
  const { assets, entrypoints, external, trim, functionSource, aotAllowCodeFromDisk } = settings;
  const forWindows = target ? target.startsWith("windows") : process.platform === "win32";
  const file = `nu_plugin_${pluginName(folder)}${forWindows ? ".exe" : ""}`;
  const executable = resolve(outdir, file);
  const aot = settings.aot && !target && !jit;

  // Built aside and moved into place, so that a running plugin, or a failed build, leaves no broken file.
  mkdirSync(outdir, { recursive: true });
  const scratch = mkdtempSync(resolve(outdir, ".build-"));
  try {
    const needsLayout = !aot && assets.length + entrypoints.length > 0;
    const layout = needsLayout ? await createLayout(entry, settings, scratch, forWindows) : undefined;
    // Bun's types lag behind it, and lack most of these.
    const options: object = {
      outfile: join(scratch, file),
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
      plugins: [packNames, ...(layout?.plugins ?? []), importLibraryFirst(entry)],
      metafile: true,
      throw: false,
      // Compiling ahead of time checks the types, and keeps the source's lines for a stack, by itself.
      ...(!aot && { sourcemap: "linked", check: !target && !jit }),
      ...layout?.options,
      compile: options as Bun.CompileBuildOptions,
    });
    if (!result.success) throw createBuildError(folder, result);
    renameSync(join(scratch, file), executable);
    return { executable, ...(await createReport(result, { folder, settings, sources, executable, aot, target })) };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
