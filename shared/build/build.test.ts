import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { createTempDirectory, runProgram } from "../testing/nu.ts";
import { ROOT } from "../testing/support/engines.ts";
import { createProject, runCli, writeFiles } from "../testing/support/folders.ts";
import { compile } from "./compile.ts";
import { findPathDependentModules } from "./module-paths.ts";
import { checkNativeAddons, checkRequireResolve } from "./portability.ts";
import { readSettings } from "./settings.ts";

const TSCONFIG = readFileSync(join(ROOT, "scripts/kit/template/common/tsconfig.json.txt"));

/** What `nu-evergreen build` does, except that it would refuse these programs, which are not plugins. */
const BUILD = `const { compile } = await import(${JSON.stringify(join(import.meta.dir, "compile.ts"))});
  const { printWarnings } = await import(${JSON.stringify(join(import.meta.dir, "warnings.ts"))});
  const { executable, warnings } = await compile("p", process.argv[1]);
  printWarnings(warnings);
  console.log(executable);`;

/** Builds in the project's directory, deletes the project, and then runs the executable. */
async function buildAndRun(files, settings = {}) {
  const cwd = createProject({ "tsconfig.json": TSCONFIG, "p/build.json": JSON.stringify(settings), ...files });
  const { code, stdout, stderr } = await runProgram([process.execPath, "--eval", BUILD, createTempDirectory()], {
    cwd,
  });
  rmSync(cwd, { recursive: true });
  const result = code === 0 ? await runProgram([stdout.trim()]) : undefined;
  return { code, messages: stderr.replaceAll("\\", "/"), printed: result && result.stdout + result.stderr };
}

describe.each([true, false])("with aot %p", (aot) => {
  const READER = {
    "p/main.ts": `import { read } from "reader";
      import { near } from "./sub/near.ts";
      const worker = new Worker(new URL("./sub/worker.ts", import.meta.url));
      worker.onmessage = async ({ data }) => {
        console.log(await Bun.file(\`\${import.meta.dir}/own.txt\`).text(), near, read(), data);
        worker.terminate();
      };`,
    "p/own.txt": "own",
    "p/sub/near.ts": `import { readFileSync } from "node:fs";
      export const near = readFileSync(new URL("./data/own.txt", import.meta.url), "utf8");`,
    "p/sub/data/own.txt": "near",
    "p/sub/worker.ts": 'postMessage("worker");',
    "node_modules/reader/package.json": '{"name": "reader", "main": "lib/index.js"}',
    "node_modules/reader/lib/index.d.ts": "export function read(): string;",
    // The path is too indirect for Bun to follow, as it is in modules that Emscripten generates.
    "node_modules/reader/lib/index.js": `let base = ""; if (globalThis.process) base = __dirname + "/";
      const files = new Map([["only", "table.bin"]]);
      exports.read = () => require("fs").readFileSync(base + [...files.values()].pop(), "utf8");`,
    "node_modules/reader/lib/table.bin": "table",
  };

  test("a warning names each file that is not embedded, and the setting that embeds it", async () => {
    const main = 'if (process.argv[2]) await import("./rest.ts");\nexport {};';
    const { code, messages } = await buildAndRun(
      { ...READER, "p/main.ts": main, "p/rest.ts": READER["p/main.ts"] },
      { aot },
    );
    expect(code).toBe(0);
    for (const file of ["own.txt", "sub/data/own.txt", "../node_modules/reader/lib/table.bin"]) {
      expect(messages).toContain(`In p/build.json: "assets": ["${file}"]`);
    }
    expect(messages).toMatch(/^warning: node_modules.reader.lib.index.js: This module may read .*table\.bin/m);
    expect(messages.includes('"entrypoints": ["sub/worker.ts"]')).toBe(!aot);
  });

  test("listed assets and entry points are found at run time, with no warning", async () => {
    const assets = ["own.txt", "sub/data", "../node_modules/reader/lib/table.bin"];
    expect(await buildAndRun(READER, { aot, assets, entrypoints: ["sub/worker.ts"] })).toEqual({
      code: 0,
      messages: "",
      printed: "own near table worker\n",
    });
  });

  test("a stack trace has the source's file names and line numbers", async () => {
    const { printed } = await buildAndRun(
      {
        "p/main.ts": 'import { stack } from "./deep.ts";\n\nconsole.log(stack());',
        "p/deep.ts": "type Text = string;\n\nexport function stack(): Text {\n  return String(new Error().stack);\n}",
      },
      { aot },
    );
    expect(printed).toMatch(/p.deep\.ts:4:.*p.main\.ts:3:/s);
  });

  test("require.resolve, createRequire and computed imports cause warnings", async () => {
    const main = `import { createRequire } from "node:module";
      const load = createRequire(import.meta.url);
      console.log(load("node:fs").readFileSync(require.resolve("far/table.bin"), "utf8"));
      if (process.argv[2]) console.log(load("far"), await import(process.argv[2]));`;
    const far = { "node_modules/far/index.js": "", "node_modules/far/table.bin": "table" };
    const { messages, printed } = await buildAndRun({ "p/main.ts": main, ...far }, { aot });
    expect(printed).toMatch(/ENOENT|Cannot find module/);
    expect(messages).toMatch(/^warning: p.main\.ts: require.resolve returns .*far.table\.bin/m);
    expect(messages).toMatch(/^warning: p.main\.ts:4:.*import/m);
    expect(messages.includes("loads far through createRequire")).toBe(!aot);
  });

  test("a type error fails the build", async () => {
    const outcome = await buildAndRun({ "p/main.ts": 'export const count: number = "many";' }, { aot });
    expect(outcome).toMatchObject({ code: 1, messages: expect.stringMatching(/p.main\.ts:1:\d+: TS2322/) });
  });
});

test.each([
  ["it declares two commands with one name", "serve({ ...plugin, commands: [one, one] });", /Two commands are named/],
  ["it never calls serve", "console.log(serve, plugin, one);", /without calling serve/],
  [
    "it reads a file that is not embedded",
    'await Bun.file(import.meta.dir + "/words.txt").text(); serve({ ...plugin, commands: [one] });',
    /ENOENT.*"assets": \["words.txt"\]/s,
  ],
])("build fails, and leaves no executable, for a plugin that cannot start because %s", async (_, code, cause) => {
  const cwd = createProject({
    "tsconfig.json": TSCONFIG,
    "p/build.json": '{"aot": false}',
    "p/words.txt": "",
    "p/main.ts": `import { command, serve } from "nu-evergreen";
      const plugin = { name: "p", version: "1" };
      const one = command({ name: "one", description: "One", run: { "nothing -> int": () => 1 } });
      ${code}`,
  });
  const outcome = await runCli(cwd, ["build", "p"]);
  expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining("p failed to start") });
  expect(outcome.stderr).toMatch(cause);
  expect(readdirSync(join(cwd, "dist"))).toEqual([]);
});

test("__dirname causes a warning even if no file is named, unless the module is listed in quiet", async () => {
  const files = { "p/main.ts": "console.log(__dirname);" };
  expect((await buildAndRun(files)).messages).toContain('"quiet": ["main.ts"]');
  expect((await buildAndRun(files, { quiet: [".", "../node_modules/absent"] })).messages).toBe("");
});

test("the trim and functionSource settings keep locales and function source", async () => {
  const files = {
    "p/main.ts": `console.log(String(() => "text").includes("text"));
      console.log((1234.5).toLocaleString("de"));`,
  };
  // On macOS, Bun uses the system's locale data, so there is none to remove.
  const trimmed = process.platform === "darwin" ? /^false\n1\.234,5\n/ : /^false\n.*removed by --trim/;
  expect((await buildAndRun(files, { trim: { locales: ["en"] } })).printed).toMatch(trimmed);
  expect((await buildAndRun(files, { trim: false, functionSource: true })).printed).toBe("true\n1.234,5\n");
  expect((await buildAndRun(files, { trim: { allow: ["no such part"] } })).messages).toContain("no such part");
});

test("aotAllowCodeFromDisk lets the executable import a file from disk", async () => {
  const extra = join(writeFiles({ "extra.js": 'console.log("from disk");' }), "extra.js");
  const files = { "p/main.ts": `await import(process.argv[2] ?? atob(${JSON.stringify(btoa(extra))}));\nexport {};` };
  expect(await buildAndRun(files, { aotAllowCodeFromDisk: true })).toEqual({
    code: 0,
    messages: "",
    printed: "from disk\n",
  });
});

test("the external setting leaves out a package that is not installed", async () => {
  const folder = join(writeFiles({ "p/main.ts": 'if (process.argv[2]) require("absent");' }), "p");
  await expect(compile(folder, createTempDirectory(), { jit: true })).rejects.toThrow(
    /Could not resolve: "absent".*"external"/s,
  );
  writeFiles({ "build.json": '{"external": ["absent"]}' }, folder);
  expect((await compile(folder, createTempDirectory(), { jit: true })).warnings).toEqual([]);
});

describe("warnings about packages", () => {
  const manifest = (fields = {}) => JSON.stringify({ main: "index.js", ...fields });
  const LOADER =
    "exports.load = (name) => require(name); exports.loadAgain = (name) => require(name + process.argv[3]);";
  const main = (...names) => `const loaded = [${names.map((name) => `require("${name}")`)}];
        if (process.argv[2]) for (const it of loaded) for (const run of Object.values<Function>(it)) run(process.argv[2]);
        console.log("started");`;

  test("optional imports, polyfills, configuration loaders and package.json searches cause none", async () => {
    const files = {
      "p/main.ts": main("lib", "lib/search.mjs"),
      "node_modules/lib/package.json": manifest({ peerDependencies: { absent: "*" } }),
      "node_modules/lib/index.js": `try { require("absent"); } catch {}
        exports.shim = (keys) => { if (keys === "old") Object.keys = () => []; };
        ${LOADER}`,
      "node_modules/lib/search.mjs": `import { existsSync } from "node:fs";
        export const isSelf = (url) => console.log(url === import.meta.url);
        export const findAt = (url) => existsSync(new URL("package.json", url));
        export const findIn = (directory) => existsSync(directory + "/package.json");`,
    };
    expect(await buildAndRun(files)).toEqual({ code: 0, messages: "", printed: "started\n" });
  });

  test("files that one module locates through another's exported directory are reported as one directory", async () => {
    const fonts = ["a", "b", "c", "d"].map((name) => `fonts/${name}.fnt`);
    const files = {
      "p/main.ts": `import { paths } from "lib";\nconsole.log(await Bun.file(paths[process.argv.length % 4]).text());`,
      "node_modules/lib/package.json": manifest({ main: "esm/index.js" }),
      "node_modules/lib/esm/index.d.ts": "export const paths: string[];",
      "node_modules/lib/esm/dirname.js":
        'import path from "path"; export const dirname = path.dirname(Bun.fileURLToPath(import.meta.url));',
      "node_modules/lib/esm/index.js": `import path from "path"; import { dirname } from "./dirname.js";
        const root = path.join(dirname, "../");
        export const paths = [${fonts.map((font) => `path.join(root, "${font}")`)}];`,
      ...Object.fromEntries(fonts.map((font) => [`node_modules/lib/${font}`, "font"])),
    };
    expect(await buildAndRun(files)).toMatchObject({
      messages: expect.stringContaining('"assets": ["../node_modules/lib/fonts"]'),
      printed: expect.stringContaining("ENOENT"),
    });
    expect(await buildAndRun(files, { assets: ["../node_modules/lib/fonts"] })).toEqual({
      code: 0,
      messages: "",
      printed: "font\n",
    });
  });

  test("each package that is likely to fail gets one warning, with all of its problems", async () => {
    const read = (file) => `let base = ""; if (globalThis.process) base = __dirname + "/";
        exports.read = () => require("fs").readFileSync(base + [...new Set(["${file}"])].pop());`;
    const { messages } = await buildAndRun({
      "p/main.ts": main("orm", "fonts/a.js", "fonts/b.js"),
      "node_modules/orm/package.json": manifest({ peerDependencies: { driver: "*" } }),
      "node_modules/orm/index.js": LOADER,
      "node_modules/driver/index.js": "",
      "node_modules/fonts/a.js": read("a.bin"),
      "node_modules/fonts/b.js": read("b.bin"),
      "node_modules/fonts/a.bin": "",
      "node_modules/fonts/b.bin": "",
    });
    expect(messages.match(/(?<=^warning: node_modules\/)\w+/gm).sort()).toEqual(["fonts", "orm"]);
    expect(messages.match(/isn't a constant/g)).toHaveLength(1);
    expect(messages).toMatch(/"assets": \[".*a\.bin"\].*"assets": \[".*b\.bin"\]/s);
  });
});

test("bundlerPlugins apply with and without aot, and must export `plugin`", async () => {
  const hook = `export const plugin = { name: "swap", setup: (build) => build.onLoad({ filter: /word.js$/ }, () => ({ contents: 'console.log("swapped")' })) };`;
  const files = { "p/main.ts": 'require("./word.js");', "p/word.js": 'console.log("original");', "p/hook.js": hook };
  for (const aot of [true, false]) {
    expect((await buildAndRun(files, { aot, bundlerPlugins: ["hook.js"] })).printed).toBe("swapped\n");
  }
  const { messages } = await buildAndRun({ ...files, "p/hook.js": "" }, { bundlerPlugins: ["hook.js"] });
  expect(messages).toContain('hook.js must export a Bun bundler plugin named "plugin"');
});

test("require.resolve of a native addon's shared library causes a warning only without aot", () => {
  const imports = [
    { path: "libvips.so.8.1", kind: "require-resolve" },
    { path: "addon.node", kind: "require-call" },
  ];
  const build = { metafile: { inputs: { "a.js": { imports } } }, folder: ".", assets: [] };
  const countWarnings = (aot) => checkRequireResolve([resolve("a.js")], { ...build, aot }).length;
  expect([countWarnings(true), countWarnings(false)]).toEqual([0, 1]);
});

test("a native addon blocks the release of a cross-compiled build", () => {
  const inputs = { "a.js": { imports: [{ path: "./a.linux.node" }] }, "b.js": { imports: [{ path: "node:fs" }] } };
  expect(checkNativeAddons({ metafile: { inputs }, folder: "." }, "darwin-arm64")).toMatchObject([
    { blocksRelease: true, text: expect.stringMatching(/^a\.js: .*must be built on darwin-arm64/) },
  ]);
});

test.each([
  ['read(join(__dirname, "package.json"))', true],
  ['read(new URL("package.json", import.meta.url))', true],
  ['const here = __dirname; read(join(here, "./package.json"))', true],
  ['const here = __dirname; read(join(process.cwd(), "package.json"))', false],
])("whether `%s` refers to the module's own package.json is %p", (source, isOwn) => {
  const folder = writeFiles({ "index.js": source, "package.json": "{}" });
  const [{ referencedPaths }] = findPathDependentModules([join(folder, "index.js")]);
  expect(referencedPaths).toEqual(isOwn ? [join(folder, "package.json")] : []);
});

test("__dirname in a comment, a string or a parameter is not a use of the module's path", () => {
  const sources = {
    "words.js": '// __dirname\nexports.f = (__filename) => [__filename, "import.meta.url", "data"];',
    "lib/joins.js": '#!/usr/bin/env node\nrequire("./other.js"); path.join(__dirname, "..", "data", "a.bin");',
  };
  const folder = writeFiles({ ...sources, "data/a.bin": "", "lib/other.js": "" });
  expect(findPathDependentModules(Object.keys(sources).map((file) => join(folder, file)))).toEqual([
    {
      file: join(folder, "lib/joins.js"),
      usesBuildPath: true,
      loadsCode: false,
      referencedPaths: [join(folder, "data/a.bin")],
    },
  ]);
});

test.each([
  ["{", "JSON"],
  ["[]", "expected a JSON object"],
  ['{"asset": []}', 'unknown setting "asset"; expected one of assets,'],
  ['{"assets": "a"}', '"assets" must be a list of strings'],
  ['{"assets": ["gone.txt"]}', '"assets" lists gone.txt, but'],
  ['{"aot": "no"}', '"aot" must be true or false'],
  ['{"trim": {"keep": []}}', 'unknown setting "trim.keep"'],
  ['{"licenses": {"a": 1}}', '"licenses" must map package names'],
])("the settings %s are rejected", (text, message) => {
  expect(() => readSettings(writeFiles({ "build.json": text }))).toThrow(
    new RegExp(`build.json: .*${RegExp.escape(message)}`),
  );
});
