/** Runs a pipeline on a pseudo-terminal, and types the answers to its prompts. */
import { stripEscapes } from "../text/escapes.ts";
import { forwardWarnings } from "./nu.ts";

/** Text to wait for on the screen, and the keys to type then. */
export type Answer = readonly [shown: string, keys: string];

/** Shorter than the test timeout of `nu-evergreen test`, so that the error can include the screen's contents. */
const PROMPT_TIMEOUT_MS = 30_000;

/** If the script fails, throws an error with the terminal's output. */
export async function runOnTerminal(
  command: readonly string[],
  script: string,
  answers: readonly Answer[],
  env: Readonly<Record<string, string>>,
): Promise<void> {
  const pending = [...answers];
  const decoder = new TextDecoder();
  const closed = Promise.withResolvers<unknown>();
  let screen = "";
  let answeredUpTo = 0;
  const child = Bun.spawn([...command, "--commands", script], {
    env: { ...process.env, PWD: process.cwd(), TERM: "xterm", ...env },
    timeout: PROMPT_TIMEOUT_MS,
    killSignal: "SIGKILL",
    terminal: {
      cols: 200,
      exit: closed.resolve,
      data(terminal, bytes) {
        screen += decoder.decode(bytes, { stream: true });
        const [prompt, keys = ""] = pending[0] ?? [];
        if (prompt === undefined || !stripEscapes(screen.slice(answeredUpTo)).includes(prompt)) return;
        pending.shift();
        answeredUpTo = screen.length;
        terminal.write(keys);
      },
    },
  });
  const code = await child.exited;
  // The last of the output may arrive after the process has exited.
  await Promise.race([closed.promise, Bun.sleep(500)]);
  child.terminal?.close();
  const output = stripEscapes(screen);
  if (code !== 0 || pending[0])
    throw new Error(`${pending[0] ? `The terminal never showed "${pending[0][0]}":\n` : ""}${output}`);
  forwardWarnings(output);
}
