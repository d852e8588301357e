import { describe, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { createTempDirectory, runScript } from "../../../shared/testing/nu.ts";
import { NEWEST, STR_TOOLS } from "../../../shared/testing/support/engines.ts";
import { madeOf } from "../../../shared/testing/support/texts.ts";
import { escapeBackslashes, unescapeBackslashes } from "./backslashes.ts";
import { escapeHtml, unescapeHtml } from "./entities.ts";
import { shellQuote, shellSplit } from "./shell.ts";

const cwd = createTempDirectory();
// A file for an unquoted glob to match, so that missing quotes change the result.
writeFileSync(join(cwd, "a"), "");

const SPECIAL_TOKENS = [
  ..."|&;<>()$`\\\"'*?[]#~=%{},.!^-: \t\n\r\x01\x7fa1é\u00a0👍",
  "{a,b}",
  "{1..3}",
  "$HOME",
  "[a]",
];
const word = fc
  .oneof(
    fc.string({ unit: fc.constantFrom(...SPECIAL_TOKENS), maxLength: 3 }),
    madeOf(SPECIAL_TOKENS),
    fc.string({ unit: "binary" }),
  )
  .filter((it) => !it.includes("\0"));

async function runInNu(command, texts) {
  writeFileSync(join(cwd, "texts.json"), JSON.stringify(texts));
  // MessagePack is used because Nushell's JSON leaves some control characters unescaped.
  await runScript(NEWEST.nu, [STR_TOOLS], `open texts.json | ${command} | save --force results.msgpack`, { cwd });
  return decode(readFileSync(join(cwd, "results.msgpack")));
}

/** Returns the arguments that the shell parses from each line. */
function splitWithShell(shell, lines) {
  const show = 'show() { printf "%s\\0" "$#" "$@"; }';
  writeFileSync(join(cwd, "script"), [show, ...lines.map((line) => `show ${line}\n`)].join("\n"));
  const { stdout, stderr } = Bun.spawnSync([shell, "script"], { cwd, env: { ...process.env, LC_ALL: "C.UTF-8" } });
  expect(stderr.toString()).toBe("");
  const fields = stdout.toString().split("\0");
  return lines.map(() => fields.splice(0, Number(fields.shift())));
}

describe.each(["sh", "bash"].filter((shell) => process.platform !== "win32" && Bun.which(shell)))("%s", (shell) => {
  test("reads the output of shl-quote as the original word", async () => {
    const words = [...SPECIAL_TOKENS, ...(await fc.sample(word)), ...(await fc.sample(word.map((it) => `a${it}`)))];
    expect(splitWithShell(shell, await runInNu("str shl-quote", words))).toEqual(words.map((it) => [it]));
  });

  test("agrees with shl-split on lines with nothing to expand", async () => {
    const part = fc.oneof(
      fc.constantFrom("a", "é", "-", "b#", "\ra", " ", " ", "\t", "\\\n"),
      fc.constantFrom(..."\\'\"$ #an").map((it) => `\\${it}`),
      madeOf([...'a \n\\"$#']).map((it) => `'${it}'`),
      madeOf([..."a \n'#", ...[..."\\\"$`\nn'"].map((it) => `\\${it}`)]).map((it) => `"${it}"`),
    );
    const line = fc.tuple(fc.array(part), fc.constantFrom("", " #", " # it's")).map((it) => it.flat().join(""));
    const lines = await fc.sample(line);
    expect(await runInNu("str shl-split", lines)).toEqual(splitWithShell(shell, lines));
  });
});

// The Bash of macOS is too old to know `\u`.
test.if(process.platform === "linux" && Bun.which("bash") !== null)("dollar quotes are read as by Bash", async () => {
  const inside = madeOf(
    String.raw`z é " # $ \' \" \\ \? \a \E \n \q \9 \0z \60z \1011 \501 \x9z \x411 \xz \303\251 \xe6\x9d\xb1 \u \u41z
      \u00e9 \U1F980z \cA \cz \c? \c\\`.split(/ +/),
  );
  const part = fc.oneof(
    inside.map((it) => `$'${it}'`),
    fc.constantFrom(" ", "z", '$"a b"', "\\$'\\n'", "$\\\n'\\t'", "$'\\xc3'$'\\xa9'", '"$\'"'),
  );
  const lines = await fc.sample(fc.array(part).map((parts) => parts.join("")));
  expect(await runInNu("str shl-split", lines)).toEqual(splitWithShell("bash", lines));
});

test("unescape and JSON.parse both reverse escape", () => {
  fc.assert(
    fc.property(fc.oneof(word, fc.string({ unit: "binary-ascii" })), fc.boolean(), (text, asBytes) => {
      const escaped = escapeBackslashes(text);
      expect(escaped).not.toMatch(/\p{Cc}/u);
      expect([unescapeBackslashes(escaped, asBytes), JSON.parse(`"${escaped}"`)]).toEqual([text, text]);
      expect(unescapeHtml(escapeHtml(text))).toBe(text);
    }),
  );
});

test("shl-split reverses shl-quote", () => {
  fc.assert(
    fc.property(
      fc.array(word),
      (words) => void expect([...shellSplit(words.map(shellQuote).join(" "))]).toEqual(words),
    ),
  );
});

test("JSON's escapes are read as JSON reads them", () => {
  fc.assert(
    fc.property(fc.oneof(word, fc.string({ unit: "binary-ascii" })), (text) => {
      const json = JSON.stringify(text).slice(1, -1);
      const ascii = json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
      expect([json, ascii].map((it) => unescapeBackslashes(it, false))).toEqual([text, text]);
    }),
  );
});
