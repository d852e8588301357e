/** Runs a script on a pseudo-terminal, and answers its prompts. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stripEscapes } from "../text/escapes.ts";
import { forwardWarnings, scratchFolder } from "./nu.ts";

/** Text to wait for on the screen, and the keys to type then. */
export type Answer = readonly [shown: string, keys: string];

/** Well within the time that `nu-evergreen test` gives a test, so that the error can show the screen. */
const PROMPT_TIMEOUT_MS = 30_000;

/** The JSON that an expression gives. If it fails, so does this, with what the terminal showed. */
export async function evaluateOnTerminal(
  command: readonly string[],
  expression: string,
  answers: readonly Answer[],
  env: Readonly<Record<string, string>>,
): Promise<string> {
  const file = join(scratchFolder(), "result.json");
  const due = [...answers];
  const decoder = new TextDecoder();
  const closed = Promise.withResolvers<unknown>();
  let screen = "";
  let answered = 0;
  const child = Bun.spawn([...command, "--commands", `${expression} | save --raw $env.RESULT_FILE`], {
    env: { ...process.env, PWD: process.cwd(), TERM: "xterm", ...env, RESULT_FILE: file },
    timeout: PROMPT_TIMEOUT_MS,
    killSignal: "SIGKILL",
    terminal: {
      cols: 200,
      exit: closed.resolve,
      data(terminal, bytes) {
        screen += decoder.decode(bytes, { stream: true });
        const [shown, keys = ""] = due[0] ?? [];
        if (shown === undefined || !stripEscapes(screen.slice(answered)).includes(shown)) return;
        due.shift();
        answered = screen.length;
        terminal.write(keys);
      },
    },
  });
  const code = await child.exited;
  // The last output may come after the exit.
  await Promise.race([closed.promise, Bun.sleep(500)]);
  child.terminal?.close();
  const shown = stripEscapes(screen);
  if (code !== 0 || due[0]) throw new Error(`${due[0] ? `The terminal never showed "${due[0][0]}":\n` : ""}${shown}`);
  forwardWarnings(shown);
  return readFileSync(file, "utf8");
}
