/** Modules that find files by their own path, which is where a bundle most often differs from its source. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isWithin, SOURCE_FILE_PATTERN } from "./folder.ts";

const OWN_PATH_PATTERN = /\b__(?:dir|file)name\b|\bimport\.meta\.(?:dir|dirname|path|filename|url)\b/;

const LOADS_CODE_PATTERN = /Worker|createRequire|\b(?:fork|spawn|exec)\w*\(|\b(?:require|import)\((?!"[^"]*"[,)])/;

/** Each is an expression for Bun's `define`: a literal, or a path of names. */
export interface ModuleLocation {
  readonly folder: string;
  readonly file: string;
  readonly url: string;
}

export interface PathDependentModule {
  readonly file: string;
  /** It uses `__dirname` or `__filename`, for which Bun writes in the path on the build machine. */
  readonly usesBuildPath: boolean;
  /** It may run a file that it does not import. */
  readonly loadsCode: boolean;
  /** The files and folders near it that its strings name, imports aside. */
  readonly referencedPaths: readonly string[];
}

function loaderOf(file: string): "ts" | "tsx" | "jsx" {
  return /\.[cm]?ts$/.test(file) ? "ts" : file.endsWith(".tsx") ? "tsx" : "jsx";
}

/** The module as JavaScript that takes itself to be at `meta`, or by CommonJS's names at `common`. */
export function transpileWithLocation(
  path: string,
  source: string,
  meta: ModuleLocation,
  common: ModuleLocation = meta,
): string {
  const define = {
    __dirname: common.folder,
    __filename: common.file,
    "import.meta.dir": meta.folder,
    "import.meta.dirname": meta.folder,
    "import.meta.path": meta.file,
    "import.meta.filename": meta.file,
    "import.meta.url": meta.url,
  };
  return new Bun.Transpiler({ loader: loaderOf(path), target: "bun", define }).transformSync(source);
}

export function literalLocation(folder: string, file: string, url: string): ModuleLocation {
  return { folder: JSON.stringify(folder), file: JSON.stringify(file), url: JSON.stringify(url) };
}

function markerLocation(text: string): ModuleLocation {
  return literalLocation(text, text, text);
}

/** Each string that could be a path, the ends of templates, and neighbours such as `"..", "data"` as one. */
function findPathLikeStrings(code: string): Set<string> {
  const joined = code.replace(/(?<=[\w.])", "(?=[\w.])/g, "/");
  return new Set(`${code}\n${joined}`.match(/(?<=["'`}])[\p{L}\p{N}_@./ -]{1,200}(?=["'`]|\$\{)/gu));
}

function analyzeModule(file: string): PathDependentModule[] {
  if (!SOURCE_FILE_PATTERN.test(file) || !existsSync(file)) return [];
  const source = readFileSync(file, "utf8");
  if (!OWN_PATH_PATTERN.test(source)) return [];
  // The transpiler knows a use from a comment, a string or a local variable.
  const code = transpileWithLocation(file, source, markerLocation("<own path>"), markerLocation("<own fixed path>"));
  if (!/<own (?:fixed )?path>/.test(code)) return [];
  const imports = new Bun.Transpiler({ loader: "jsx" }).scanImports(code.replace(/^#!.*/, "")).map(({ path }) => path);
  const named = [...findPathLikeStrings(code.replace(/<own (?:fixed )?path>/g, "}"))]
    .filter((text) => !imports.includes(text))
    .map((text) => join(dirname(file), text, "."))
    .map((path) => path.replace(/(?<=.)[\\/]$/, ""))
    .filter((path) => !isWithin(path, file) && existsSync(path));
  return [
    {
      file,
      usesBuildPath: code.includes("<own fixed path>"),
      loadsCode: LOADS_CODE_PATTERN.test(code),
      referencedPaths: [...new Set(named)],
    },
  ];
}

export function findPathDependentModules(files: readonly string[]): PathDependentModule[] {
  return files.flatMap(analyzeModule);
}
