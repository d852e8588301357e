import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { ConfigHome, pinnedDemo, scriptPlugin } from "../../../plugins/evergreen/testing/homes.ts";
import { runProgram, runScript } from "../../../shared/testing/nu.ts";
import {
  BUNDLED_EXECUTABLES,
  ENGINES,
  EVERGREEN,
  NEWEST,
  NPM_ENGINES,
  ROOT,
  ULID,
} from "../../../shared/testing/support/engines.ts";
import { writeFiles } from "../../../shared/testing/support/folders.ts";
import { openShell } from "../../../shared/testing/support/terminal.ts";
import { quote } from "../../../shared/value/quote.ts";
import { currentPage, PAGES } from "./reference.ts";

const pinned = NPM_ENGINES.at(-1).nu;
const ALL_PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((file) => `docs/${file}`)];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].filter((it) => it[1] === language).map((it) => it[2]);

test.each(Object.keys(PAGES))("%s is what `make docs` writes", async (page) => {
  expect(read(page)).toBe(await currentPage(page, pinned));
});

test("every link points to an existing page and heading", () => {
  const broken = ALL_PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const heading = new RegExp(`^#+ ${anchor?.replaceAll("-", "[ -]")}$`, "im");
      return existsSync(join(ROOT, target)) && (!anchor || heading.test(read(target))) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the TypeScript examples compile", async () => {
  const folder = join(ROOT, ".cache/doc-examples");
  const names = Object.keys(await import("nu-evergreen")).join(", ");
  // An example that is not a whole file, with its name on the first line, leaves out its imports.
  const imports = `import { ${names} } from "nu-evergreen"; import { withTerminal } from "nu-evergreen/terminal";
    import select from "@inquirer/select"; declare const JSON5: JSON;
    declare class SemVer { constructor(text: string); raw: string; compare(other: SemVer): number }\n`;
  const examples = ALL_PAGES.flatMap((page) =>
    blocks(page, "ts").map((code, index) => {
      const name = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1];
      return name ? [name, code] : [`${page}-${index}.ts`, imports + code];
    }),
  );
  expect(examples).not.toBeEmpty();
  rmSync(folder, { recursive: true, force: true });
  writeFiles(
    { ...Object.fromEntries(examples), "tsconfig.json": read("scripts/kit/template/common/tsconfig.json.txt") },
    folder,
  );
  const tsc = [process.execPath, "node_modules/typescript/bin/tsc", "--project", folder];
  expect(await runProgram(tsc, { cwd: ROOT })).toEqual({ code: 0, stdout: "", stderr: "" });
});

test.each(["README.md", "docs/rules.md"])("the examples in %s give the results shown", async (page) => {
  const examples = [...read(page).matchAll(/^(.+)\n# => (.+)$/gm)];
  const script = examples.map(([, pipeline]) => `print (${pipeline} | to nuon)`).join("\n");
  expect(examples).not.toBeEmpty();
  expect((await runScript(pinned, BUNDLED_EXECUTABLES, script)).trim().split("\n")).toEqual(
    examples.map((example) => example[2]),
  );
});

test.if(process.platform !== "win32")("the README's session with the bridge is real output", async () => {
  const [session] = blocks("README.md", "console");
  const [add, notice, row] = session.split("\n");
  const home = new ConfigHome();
  const path = scriptPlugin("inc", pinnedDemo("0.98.0", "msgpack"));
  await home.run(NPM_ENGINES[0].nu, `plugin add ${quote(path)}; plugin add ${quote(EVERGREEN)}`);
  expect(await home.runWithStderr(pinned, add.slice(2))).toEqual({ stdout: row, stderr: `${notice}\n` });
});

test("`make run` shows each plugin at work", async () => {
  const { stdout, code } = await runProgram(["make", "run"], { cwd: ROOT });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/\| len.*timestamp.*str width\s+4.*東京\.{4}/s)]);
});

test("`make help` names every target", async () => {
  const { stdout } = await runProgram(["make", "help"], { cwd: ROOT });
  const targets = /^\.PHONY:((?:.*\\\n)*.*)/m.exec(read("Makefile"))[1].match(/[\w-]+/g);
  expect(stdout.match(/(?<=^make )\S+/gm).sort()).toEqual(targets.sort());
});

const [filter, sort, binding] = blocks("docs/ulid.md", "nu");

test.each(ENGINES)("the ULID recipes work in $release", async ({ nu }) => {
  const script = `let ids = ([2030-07-01T00:00:00Z 2030-06-30T23:59:59.999Z 2030-05-31T23:59:59.999Z] | random ulid)
    let orders = [[id n]; [$ids.0 3] [$ids.1 2] [$ids.2 1] [(2020-01-01T00:00:00Z | random ulid --lower) 0]]
    [(do {\n${filter}}).n (do {\n${sort}}).n] | to nuon`;
  expect((await runScript(nu, [ULID], script)).trim()).toBe("[[2], [0, 1, 2, 3]]");
});

test.if(process.platform !== "win32")("the key binding inserts a ULID", async () => {
  using shell = await openShell(NEWEST.nu, [ULID], binding);
  shell.type("\x1bu");
  expect(await shell.waitFor(/[0-9A-Z]{26}/)).toMatch(/0[0-9A-HJKMNP-TV-Z]{25}/);
});
