import { existsSync, mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { BunPlugin } from "bun";

export interface CompileOptions {
  /** Such as `linux-arm64`, to build for another machine. Only a native build can be compiled ahead of time. */
  readonly target?: string | undefined;
  /** Leave the compiling to run time, as a build for another machine must. */
  readonly jit?: boolean | undefined;
}

export interface Compiled {
  readonly executable: string;
  /** Every source file that went into it. */
  readonly inputs: readonly string[];
}

/** Nushell takes a plugin's name from its file, and up to 0.44 refuses hyphens there. */
export function pluginName(folder: string): string {
  const name = basename(resolve(folder)).replace(/^nu_plugin_/, "");
  if (!/^[a-z][a-z\d_-]*$/.test(name)) {
    throw new Error(`"${name}" cannot name a plugin: start with a letter, and use only a-z, 0-9, - and _`);
  }
  return name.replaceAll("-", "_");
}

/** As compiled object literals, the character names take 7 MB; packed, 1 MB. They are unpacked on first use. */
const packNames: BunPlugin = {
  name: "pack-names",
  setup(build) {
    build.onLoad({ filter: /unicode-name[\\/]src[\\/](?:name|sequence_name|type)\.js$/ }, async ({ path }) => {
      const packed = Bun.gzipSync(JSON.stringify((await import(path)).default)).toBase64();
      const json = `Buffer.from(Bun.gunzipSync(Buffer.from("${packed}", "base64"))).toString()`;
      return { contents: `export default JSON.parse(${json});`, loader: "js" };
    });
  },
};

/** Loading the kit takes the protocol off stdout, and must come before any library that prints as it loads. */
function kitFirst(entry: string): BunPlugin {
  return {
    name: "kit-first",
    setup(build) {
      build.onLoad({ filter: new RegExp(`^${RegExp.escape(realpathSync(entry))}$`) }, async ({ path }) => {
        const source = await Bun.file(path).text();
        if (!/\bimport\b/.test(source) || !resolves("nu-evergreen", dirname(path))) return undefined;
        // On the first line of code, so that no line's number changes.
        return { contents: source.replace(/^(?:#!.*\r?\n)?/, '$&import "nu-evergreen";'), loader: "ts" };
      });
    },
  };
}

function resolves(specifier: string, folder: string): boolean {
  try {
    return Bun.resolveSync(specifier, folder) !== "";
  } catch {
    return false;
  }
}

/** Compiles `folder/main.ts` to `outdir/nu_plugin_NAME`. Every executable, ours or an author's, is built by this. */
export async function compile(folder: string, outdir: string, { target, jit }: CompileOptions = {}): Promise<Compiled> {
  const entry = resolve(folder, "main.ts");
  if (!existsSync(entry)) throw new Error(`${folder} is not a plugin: it has no main.ts`);
  const forWindows = target ? target.startsWith("windows") : process.platform === "win32";
  const file = `nu_plugin_${pluginName(folder)}${forWindows ? ".exe" : ""}`;
  const executable = resolve(outdir, file);

  // Built aside and moved into place, so that a running plugin, or a failed build, leaves no broken file.
  mkdirSync(outdir, { recursive: true });
  const scratch = mkdtempSync(resolve(outdir, ".build-"));
  const options: object = {
    outfile: join(scratch, file),
    autoloadDotenv: false,
    autoloadBunfig: false,
    trim: true,
    ...(target ? { target: `bun-${target}` } : jit ? {} : { aot: true, functionSource: false }),
  };
  try {
    const result = await Bun.build({
      entrypoints: [entry],
      plugins: [packNames, kitFirst(entry)],
      metafile: true,
      throw: false,
      compile: options as Bun.CompileBuildOptions,
    });
    if (!result.success) throw new Error(`${folder} does not compile:\n${result.logs.map(describe).join("\n")}`);
    renameSync(join(scratch, file), executable);
    return { executable, inputs: Object.keys(result.metafile?.inputs ?? {}).map((input) => resolve(input)) };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function describe({ message, position }: BuildMessage | ResolveMessage): string {
  return position ? `${position.file}:${position.line}:${position.column}: ${message}` : message;
}
