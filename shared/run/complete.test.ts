import { describe, expect, test } from "bun:test";
import { DEMO, ENGINES } from "../testing/support/engines.ts";
import { openShell } from "../testing/support/terminal.ts";

const WITH_COMPLETERS = ENGINES.filter(({ minor }) => minor >= 109);

/** Types the line and Tab in a new shell, and returns the `args` that the completer of `demo pick` received. */
async function argumentsAt(nu, line) {
  using shell = await openShell(nu, [DEMO]);
  shell.type(`${line}\t`);
  const [, json] = /args=(\{.*?\});/.exec(await shell.waitFor(/args=\{.*?\};/));
  return JSON.parse(json);
}

describe.skipIf(process.platform === "win32").each(WITH_COMPLETERS)("Tab in Nushell $release", ({ nu, minor }) => {
  test("shows a completer the literal arguments typed so far", async () => {
    const defaults = { table: "users", columns: [], limit: 10, all: false };
    for (const [line, expected] of [
      ["demo pick users ", defaults],
      ["demo pick 'my 表' id \"a\\tb\" ar", { ...defaults, table: "my 表", columns: ["id", "a\tb"] }],
      ["demo pick -l 3 --all users --tags [a b] --sort ", { ...defaults, limit: 3, all: true, tags: ["a", "b"] }],
      ["demo pick users id --all=false --sort ar", { ...defaults, columns: ["id"] }],
      ["demo pick $env.PWD --limit (1 + 1) --tags [a $env.PWD] ", { columns: [], all: false }],
      ["demo pick users ...[a b] --limit many --sort ", { table: "users", all: false }],
      ["demo pick users --file /a/b.db ", { ...defaults, file: "/a/b.db" }],
      ["demo pick users --file ~/b.db ", { ...defaults, file: expect.stringMatching(/^\/.+\/b\.db$/) }],
      [
        "demo pick users --file b.db ",
        minor >= 115 ? { ...defaults, file: expect.stringMatching(/^\/.+\/b\.db$/) } : defaults,
      ],
    ]) {
      expect([line, await argumentsAt(nu, line)]).toEqual([line, expected]);
    }
  });

  test("passes a completer only one argument", async () => {
    using shell = await openShell(nu, [DEMO]);
    shell.type("demo pick users --schema \t");
    expect(await shell.waitFor(/_one/)).toContain("schema_one");
  });
});
