import { describe, expect, test } from "bun:test";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { runProgram, scratchFolder } from "../testing/nu.ts";
import { ROOT } from "../testing/support/engines.ts";
import { cli, folderOf, projectOf } from "../testing/support/folders.ts";
import { compile } from "./compile.ts";
import { findPathDependentModules } from "./module-paths.ts";
import { checkNativeAddons } from "./portability.ts";
import { readSettings } from "./settings.ts";

const TSCONFIG = readFileSync(join(ROOT, "scripts/kit/template/common/tsconfig.json.txt"));

/** Builds as an author does. What the executable prints is taken once its project is gone. */
async function built(files, settings = {}) {
  const cwd = projectOf({ "tsconfig.json": TSCONFIG, "p/build.json": JSON.stringify(settings), ...files });
  const { code, stdout, stderr } = await cli(cwd, ["build", "p", "--outdir", scratchFolder()]);
  rmSync(cwd, { recursive: true });
  const ran = code === 0 ? await runProgram([stdout.trim()]) : undefined;
  return { code, said: stderr.replaceAll("\\", "/"), printed: ran && ran.stdout + ran.stderr };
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
    // Too roundabout for Bun to follow, as in a module of Emscripten's.
    "node_modules/reader/lib/index.js": `let base = ""; if (globalThis.process) base = __dirname + "/";
      const files = new Map([["only", "table.bin"]]);
      exports.read = () => require("fs").readFileSync(base + [...files.values()].pop(), "utf8");`,
    "node_modules/reader/lib/table.bin": "table",
  };

  test("each file that the executable would lack is named, with its setting", async () => {
    const main = 'if (process.argv[2]) await import("./rest.ts");\nexport {};';
    const { code, said } = await built({ ...READER, "p/main.ts": main, "p/rest.ts": READER["p/main.ts"] }, { aot });
    expect(code).toBe(0);
    for (const file of ["own.txt", "sub/data/own.txt", "../node_modules/reader/lib/table.bin"]) {
      expect(said).toContain(`In p/build.json: "assets": ["${file}"]`);
    }
    expect(said).toMatch(/^warning: node_modules.reader.lib.index.js: This uses its path on this machine/m);
    expect(said.includes('"entrypoints": ["sub/worker.ts"]')).toBe(!aot);
  });

  test("with those settings, nothing is said and each is found", async () => {
    const assets = ["own.txt", "sub/data", "../node_modules/reader/lib/table.bin"];
    expect(await built(READER, { aot, assets, entrypoints: ["sub/worker.ts"] })).toEqual({
      code: 0,
      said: "",
      printed: "own near table worker\n",
    });
  });

  test("a stack names the source's files and lines", async () => {
    const { printed } = await built(
      {
        "p/main.ts": 'import { stack } from "./deep.ts";\n\nconsole.log(stack());',
        "p/deep.ts": "type Text = string;\n\nexport function stack(): Text {\n  return String(new Error().stack);\n}",
      },
      { aot },
    );
    expect(printed).toMatch(/p.deep\.ts:4:.*p.main\.ts:3:/s);
  });

  test("what is loaded by a name that the build cannot follow is reported", async () => {
    const main = `import { createRequire } from "node:module";
      const load = createRequire(import.meta.url);
      console.log(load("node:fs").readFileSync(require.resolve("far/table.bin"), "utf8"));
      if (process.argv[2]) console.log(load("far"), await import(process.argv[2]));`;
    const far = { "node_modules/far/index.js": "", "node_modules/far/table.bin": "table" };
    const { said } = await built({ "p/main.ts": main, ...far }, { aot });
    expect(said).toMatch(/^warning: p.main\.ts: Its require.resolve .*far.table\.bin/m);
    expect(said).toMatch(/^warning: p.main\.ts:4:.*import/m);
    expect(said.includes("This loads far by createRequire")).toBe(!aot);
  });

  test("a wrong type fails the build", async () => {
    const outcome = await built({ "p/main.ts": 'export const count: number = "many";' }, { aot });
    expect(outcome).toMatchObject({ code: 1, said: expect.stringMatching(/p.main\.ts:1:\d+: TS2322/) });
  });
});

test("a path of this machine is reported though no file is named, unless its module is quiet", async () => {
  const files = { "p/main.ts": "console.log(__dirname);" };
  expect((await built(files)).said).toContain('"quiet": ["main.ts"]');
  expect((await built(files, { quiet: [".", "../node_modules/absent"] })).said).toBe("");
});

test("what trimming and compiling remove can be kept", async () => {
  const files = {
    "p/main.ts": `console.log(String(() => "text").includes("text"));
      console.log((1234.5).toLocaleString("de"));`,
  };
  expect((await built(files, { trim: { locales: ["en"] } })).printed).toMatch(/^false\n.*removed by --trim/);
  expect((await built(files, { trim: false, functionSource: true })).printed).toBe("true\n1.234,5\n");
  expect((await built(files, { trim: { allow: ["no such part"] } })).said).toContain("no such part");
});

test("code can be let in from the disk", async () => {
  const extra = join(folderOf({ "extra.js": 'console.log("from disk");' }), "extra.js");
  const files = { "p/main.ts": `await import(process.argv[2] ?? atob(${JSON.stringify(btoa(extra))}));\nexport {};` };
  expect(await built(files, { aotAllowCodeFromDisk: true })).toEqual({ code: 0, said: "", printed: "from disk\n" });
});

test("a package that is never loaded can be left out", async () => {
  const folder = join(folderOf({ "p/main.ts": 'if (process.argv[2]) require("absent");' }), "p");
  await expect(compile(folder, scratchFolder(), { jit: true })).rejects.toThrow(
    /Could not resolve: "absent".*"external"/s,
  );
  folderOf({ "build.json": '{"external": ["absent"]}' }, folder);
  expect((await compile(folder, scratchFolder(), { jit: true })).warnings).toEqual([]);
});

test("a native addon is a grave matter in a build for another machine", () => {
  const inputs = { "a.js": { imports: [{ path: "./a.linux.node" }] }, "b.js": { imports: [{ path: "node:fs" }] } };
  expect(checkNativeAddons({ metafile: { inputs }, folder: "." }, "darwin-arm64")).toMatchObject([
    { blocksRelease: true, text: expect.stringMatching(/^a\.js: .*build it on darwin-arm64/) },
  ]);
});

test("a module's own path is told from the same word in a comment, a string or a parameter", () => {
  const sources = {
    "words.js": '// __dirname\nexports.f = (__filename) => [__filename, "import.meta.url", "data"];',
    "lib/joins.js": '#!/usr/bin/env node\nrequire("./other.js"); path.join(__dirname, "..", "data", "a.bin");',
  };
  const folder = folderOf({ ...sources, "data/a.bin": "", "lib/other.js": "" });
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
  ["[]", "must hold an object"],
  ['{"asset": []}', 'no setting "asset"; choose from assets,'],
  ['{"assets": "a"}', '"assets" must be a list of strings'],
  ['{"assets": ["gone.txt"]}', '"assets" names gone.txt, but'],
  ['{"aot": "no"}', '"aot" must be true or false'],
  ['{"trim": {"keep": []}}', 'no setting "trim.keep"'],
  ['{"licenses": {"a": 1}}', '"licenses" must give a file'],
])("the settings %s are refused", (text, message) => {
  expect(() => readSettings(folderOf({ "build.json": text }))).toThrow(
    new RegExp(`build.json: .*${RegExp.escape(message)}`),
  );
});
