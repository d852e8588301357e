/** Analyzes modules that locate files relative to their own path, the most common reason for a bundle to break. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isWithin, SOURCE_FILE_PATTERN } from "./folder.ts";

const OWN_PATH_PATTERN = /\b__(?:dir|file)name\b|\bimport\.meta\.(?:dir|dirname|path|filename|url)\b/;

const LOADS_CODE_PATTERN = /Worker|createRequire|\b(?:fork|spawn|exec)\w*\(|\b(?:require|import)\((?!"[^"]*"[,)])/;

/** Each field is an expression for Bun's `define` option: a string literal or a property path. */
export interface ModuleLocation {
  readonly folder: string;
  readonly file: string;
  readonly url: string;
}

export interface PathDependentModule {
  readonly file: string;
  /** Whether the module uses `__dirname` or `__filename`, which Bun replaces with the path on the build machine. */
  readonly usesBuildPath: boolean;
  /** Whether the module may run a file without importing it, as a worker or child process for example. */
  readonly loadsCode: boolean;
  /** Existing files and directories that the module's strings refer to, relative to the module. Imports are excluded. */
  readonly referencedPaths: readonly string[];
}

/** Returns the source files that import this one. */
type FindImporters = (file: string) => string[];

function loaderOf(file: string): "ts" | "tsx" | "jsx" {
  return /\.[cm]?ts$/.test(file) ? "ts" : file.endsWith(".tsx") ? "tsx" : "jsx";
}

/** Transpiles a module to JavaScript, with `import.meta` paths from `importMeta` and `__dirname` from `commonJs`. */
export function transpileWithLocation(
  path: string,
  source: string,
  importMeta: ModuleLocation,
  commonJs: ModuleLocation = importMeta,
): string {
  const define = {
    __dirname: commonJs.folder,
    __filename: commonJs.file,
    "import.meta.dir": importMeta.folder,
    "import.meta.dirname": importMeta.folder,
    "import.meta.path": importMeta.file,
    "import.meta.filename": importMeta.file,
    "import.meta.url": importMeta.url,
  };
  return new Bun.Transpiler({ loader: loaderOf(path), target: "bun", define }).transformSync(source);
}

export function literalLocation(folder: string, file: string, url: string): ModuleLocation {
  return { folder: JSON.stringify(folder), file: JSON.stringify(file), url: JSON.stringify(url) };
}

function markerLocation(text: string): ModuleLocation {
  return literalLocation(text, text, text);
}

/** Finds strings and parts of templates that could be paths. Adjacent arguments such as `"..", "data"` are also joined. */
function findPathLikeStrings(code: string): Set<string> {
  const joined = code.replace(/(?<=[\w.])", "(?=[\w.])/g, "/");
  return new Set(`${code}\n${joined}`.match(/(?<=["'`}])[\p{L}\p{N}_@./ -]{1,200}(?=["'`]|\$\{)/gu));
}

/**
 * Libraries that search their user's project mention "package.json" without meaning their own. This matches the name
 * unless it is in a relative path such as "../package.json", or in one expression with the module's path or a `dirname`.
 */
const UNRELATED_MANIFEST_PATTERN =
  /package\.json(?<!(?:\.\/|\.", "|(?:<own |dirname)[^;=\n]{0,60})package\.json)(?!", "<own )/gi;

/** The path-like strings in transpiled code, apart from the names that it imports. */
function findPathStrings(code: string): string[] {
  const imports = new Bun.Transpiler({ loader: "jsx" }).scanImports(code.replace(/^#!.*/, "")).map(({ path }) => path);
  const strings = findPathLikeStrings(
    code.replace(UNRELATED_MANIFEST_PATTERN, "").replace(/<own (?:fixed )?path>/g, "}"),
  );
  return [...strings].filter((text) => !imports.includes(text));
}

/** Markers let the transpiler tell a real use of the path from the same word in a comment, string or local variable. */
function transpileWithMarkers(file: string, source: string): string {
  return transpileWithLocation(file, source, markerLocation("<own path>"), markerLocation("<own fixed path>"));
}

/** The paths that an importer may build on a directory that it imports, directly or after going up with "../". */
function findImporterPaths(importer: string): string[] {
  const strings = findPathStrings(transpileWithMarkers(importer, readFileSync(importer, "utf8")));
  const bases = [".", ...strings.filter((text) => /^(?:\.\.\/?)+$/.test(text))];
  return bases.flatMap((base) => strings.map((text) => join(base, text)));
}

function analyzeModule(file: string, findImporters: FindImporters): PathDependentModule[] {
  if (!SOURCE_FILE_PATTERN.test(file) || !existsSync(file)) return [];
  const source = readFileSync(file, "utf8");
  if (!OWN_PATH_PATTERN.test(source)) return [];
  const code = transpileWithMarkers(file, source);
  if (!/<own (?:fixed )?path>/.test(code)) return [];
  // Packages that ship both ESM and CommonJS often export their directory from one module, and use it in others.
  const exportsPath = /^export (?:const|let|var) .*<own /m.test(code);
  const referencedPaths = [
    ...findPathStrings(code),
    ...(exportsPath ? findImporters(file).flatMap(findImporterPaths) : []),
  ]
    .map((text) => join(dirname(file), text, "."))
    .map((path) => path.replace(/(?<=.)[\\/]$/, ""))
    .filter((path) => !isWithin(path, file) && existsSync(path));
  return [
    {
      file,
      usesBuildPath: code.includes("<own fixed path>"),
      loadsCode: LOADS_CODE_PATTERN.test(code),
      referencedPaths: [...new Set(referencedPaths)],
    },
  ];
}

export function findPathDependentModules(
  files: readonly string[],
  findImporters: FindImporters = () => [],
): PathDependentModule[] {
  return files.flatMap((file) => analyzeModule(file, findImporters));
}
