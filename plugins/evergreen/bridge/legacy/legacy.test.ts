import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { runProgram } from "../../../../shared/testing/nu.ts";
import { BUNDLED_EXECUTABLES, ENGINES, EVERGREEN, LATEST } from "../../../../shared/testing/support/engines.ts";
import { hello, INTERRUPT, run } from "../../../../shared/testing/support/messages.ts";
import { ConfigHome, mirror } from "../../testing/homes.ts";

const { nu: newest } = LATEST;

/** Runs the bridge for a plugin of that release, with these messages as the engine's input. */
async function runWith(release, ...messages) {
  const stdin = Buffer.from(messages.map((each) => JSON.stringify(each)).join(""));
  return runProgram([EVERGREEN, mirror(release), "--stdio"], { stdin });
}

describe("a legacy plugin", () => {
  describe.each(ENGINES)("under Nushell $release", ({ nu }) => {
    test.each(["0.93.0", "0.94.2", "0.96.1", "0.97.1"])("of %s gets the headers of its release", async (release) => {
      const home = await new ConfigHome().bridge(nu, mirror(release));
      const script = `$env.config.table.mode = 'heavy'; "a\\n" | save file
        {
          value: (1..2 | mirror header | from json), file: (open --raw file | mirror header | from json)
          program: (^echo a | mirror header | from json), config: (mirror config | from json)
          items: (mirror items), help: (help mirror items | ansi strip)
        } | to json`;
      const got = JSON.parse(await home.run(nu, script));
      const range = { Range: { val: { IntRange: { start: 1 } } } };
      const external = (trim_end_newline) => ({ ExternalStream: { stdout: { is_binary: false }, trim_end_newline } });
      const bytes = { ByteStream: { type: "Unknown" } };
      expect(got).toMatchObject({
        value: { Value: release < "0.97" ? range : [range, null] },
        file: release < "0.94" ? external(false) : bytes,
        program: release < "0.94" ? external(true) : bytes,
        config: { table_mode: "Heavy", history: { file_format: "PlainText" }, cursor_shape_emacs: expect.any(String) },
        items: [7],
        help: expect.stringMatching(/^Shows\s+it/),
      });
      expect(typeof got.config.shell_integration).toBe(release < "0.94" ? "boolean" : "object");
    });
  });

  test("of 0.93 returns its output, and its errors and exit code are shown", async () => {
    const home = await new ConfigHome().bridge(newest, mirror("0.93.0"));
    expect(await home.runWithStderr(newest, "mirror program | lines | to nuon")).toEqual({
      stdout: "[out]",
      stderr: "err\nmirror: its output ended with exit code 3\n",
    });
  });

  test("survives Ctrl-C, although its release has no Signal message", async () => {
    const { stdout } = await runWith("0.96.1", hello(), INTERRUPT, run(0, "mirror sloppy"));
    expect(stdout).toContain("Record");
  });

  test("is not run for an engine from before 0.98", async () => {
    const { code, stderr } = await runWith("0.96.1", hello("0.96.1"));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/0\.96\.1 is too old; 0\.98\.0/)]);
  });
});

test("only the bridge's executable has the legacy formats", () => {
  const hasShapes = (path) =>
    ["trim_end_newline", "table_move_header"].some((word) => readFileSync(path).includes(word));
  expect(BUNDLED_EXECUTABLES.filter(hasShapes)).toEqual([EVERGREEN]);
});
