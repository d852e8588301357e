import { describe, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { runScript, scratchFolder } from "../../../shared/testing/nu.ts";
import { NEWEST, STR_TOOLS } from "../../../shared/testing/support/engines.ts";
import { madeOf } from "../../../shared/testing/support/texts.ts";
import { unescapeBackslashes } from "./backslashes.ts";
import { quote, split } from "./shell.ts";

const cwd = scratchFolder();
// Something for a pattern to match.
writeFileSync(join(cwd, "a"), "");

const SIGNS = [..."|&;<>()$`\\\"'*?[]#~=%{},.!^-: \t\n\r\x01\x7fa1é\u00a0👍", "{a,b}", "{1..3}", "$HOME", "[a]"];
const word = fc
  .oneof(fc.string({ unit: fc.constantFrom(...SIGNS), maxLength: 3 }), madeOf(SIGNS), fc.string({ unit: "binary" }))
  .filter((it) => !it.includes("\0"));

async function through(command, texts) {
  writeFileSync(join(cwd, "texts.json"), JSON.stringify(texts));
  // Not as JSON, in which Nushell leaves some controls raw.
  await runScript(NEWEST.nu, [STR_TOOLS], `open texts.json | ${command} | save --force results.msgpack`, { cwd });
  return decode(readFileSync(join(cwd, "results.msgpack")));
}

/** The arguments that a shell finds in each line. */
function wordsIn(shell, lines) {
  const show = 'show() { printf "%s\\0" "$#" "$@"; }';
  writeFileSync(join(cwd, "script"), [show, ...lines.map((line) => `show ${line}\n`)].join("\n"));
  const { stdout, stderr } = Bun.spawnSync([shell, "script"], { cwd });
  expect(stderr.toString()).toBe("");
  const fields = stdout.toString().split("\0");
  return lines.map(() => fields.splice(0, Number(fields.shift())));
}

describe.each(["sh", "bash"].filter((shell) => process.platform !== "win32" && Bun.which(shell)))("%s", (shell) => {
  test("reads a quoted word as it was", async () => {
    const words = [...SIGNS, ...(await fc.sample(word)), ...(await fc.sample(word.map((it) => `a${it}`)))];
    expect(wordsIn(shell, await through("str shl-quote", words))).toEqual(words.map((it) => [it]));
  });

  test("splits a line that has nothing to expand as we do", async () => {
    const part = fc.oneof(
      fc.constantFrom("a", "é", "-", "b#", "\r", " ", " ", "\t", "\\\n"),
      fc.constantFrom(..."\\'\"$ #an").map((it) => `\\${it}`),
      madeOf([...'a \n\\"$#']).map((it) => `'${it}'`),
      madeOf([..."a \n'#", ...[..."\\\"$`\nn'"].map((it) => `\\${it}`)]).map((it) => `"${it}"`),
    );
    const line = fc.tuple(fc.array(part), fc.constantFrom("", " #", " # it's")).map((it) => it.flat().join(""));
    const lines = await fc.sample(line);
    expect(await through("str shl-split", lines)).toEqual(wordsIn(shell, lines));
  });
});

test("splitting undoes quoting", () => {
  fc.assert(fc.property(fc.array(word), (words) => void expect(split(words.map(quote).join(" "))).toEqual(words)));
});

test("JSON's escapes are read as JSON reads them", () => {
  fc.assert(
    fc.property(fc.oneof(word, fc.string({ unit: "binary-ascii" })), (text) => {
      const json = JSON.stringify(text).slice(1, -1);
      const ascii = json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
      expect([json, ascii].map(unescapeBackslashes)).toEqual([text, text]);
    }),
  );
});
