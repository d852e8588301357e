import { mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { entryOf, pluginName, within } from "./folder.ts";
import { layOut } from "./layout.ts";
import { computedImports, createdRequires, foreignAddons, missingFiles, resolvedPaths } from "./omissions.ts";
import { kitFirst, packNames } from "./rewrites.ts";
import { readSettings } from "./settings.ts";
import { fromBun, type Warning } from "./warnings.ts";

export interface CompileOptions {
  /** Such as `linux-arm64`, to build for another machine. Only a native build can be compiled ahead of time. */
  readonly target?: string | undefined;
  /** Leave the compiling to run time, as a build for another machine must. */
  readonly jit?: boolean | undefined;
}

export interface Compiled {
  readonly executable: string;
  /** Every source file and asset that went into it. */
  readonly inputs: readonly string[];
  /** For the caller to show. */
  readonly warnings: readonly Warning[];
}

/** Compiles `folder/main.ts` to `outdir/nu_plugin_NAME`. Every executable, ours or an author's, is built by this. */
export async function compile(folder: string, outdir: string, { target, jit }: CompileOptions = {}): Promise<Compiled> {
  const entry = entryOf(folder);
  const home = realpathSync(folder);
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
    const layout = needsLayout ? await layOut(entry, settings, scratch, forWindows) : undefined;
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
    const { success, logs, metafile } = await Bun.build({
      ...sources,
      plugins: [packNames, ...(layout?.plugins ?? []), kitFirst(entry)],
      metafile: true,
      throw: false,
      // Compiling ahead of time checks the types, and keeps the source's lines for a stack, by itself.
      ...(!aot && { sourcemap: "linked", check: !target && !jit }),
      ...layout?.options,
      compile: options as Bun.CompileBuildOptions,
    });
    const said = logs.map((log) => fromBun(log, home));
    if (!success || !metafile) throw new Error(`${folder} does not compile:\n${said.map((it) => it.text).join("\n")}`);
    renameSync(join(scratch, file), executable);

    const inputs = [...Object.keys(metafile.inputs).map((input) => resolve(input)), ...assets];
    const build = { executable, folder: home, metafile, embedded: inputs, assets, aot };
    const modules = usedModules(metafile);
    const unexplained = modules.filter((path) => !said.some((it) => it.grave && it.file === path));
    const warnings = [
      ...said,
      ...missingFiles(unexplained, build),
      ...resolvedPaths(unexplained, build),
      ...(aot ? [] : [...createdRequires(modules, build), ...(await computedImports(sources, build))]),
      ...(target ? foreignAddons(build, target) : []),
    ].filter(({ file }) => !settings.quiet.some((path) => file !== undefined && within(path, file)));
    return { executable, inputs, warnings: [...new Map(warnings.map((it) => [it.text, it])).values()] };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function usedModules({ outputs }: Bun.BuildMetafile): string[] {
  const shares = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return [...new Set(shares.filter(([, share]) => share.bytesInOutput > 0).map(([input]) => resolve(input)))];
}
