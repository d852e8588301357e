import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stripEscapes } from "../../text/escapes.ts";
import { nuCommand, scratchFolder } from "../nu.ts";

export interface Shell extends Disposable {
  type(keys: string): void;
  /** Waits until the screen shows this, and forgets all that it showed before. Gives what was shown. */
  sees(pattern: RegExp): Promise<string>;
  /** Waits until the line editor has drawn a prompt. */
  ready(): Promise<void>;
}

const PATIENCE_MS = 60_000;

/** An interactive Nushell on a pseudo-terminal, with this configuration and no other. */
export async function openShell(nu: string, executables: readonly string[], config = ""): Promise<Shell> {
  const home = scratchFolder();
  const settings = join(home, "config.nu");
  const empty = join(home, "env.nu");
  writeFileSync(settings, `$env.config = {show_banner: false}\n$env.PROMPT_COMMAND = {|| 'PROMPT' }\n${config}`);
  writeFileSync(empty, "");
  const command = nuCommand(nu, executables).filter((argument) => argument !== "--no-config-file");
  let screen = "";
  const child = Bun.spawn([...command, "--no-history", "--config", settings, "--env-config", empty], {
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home, XDG_CONFIG_HOME: home, PWD: home, TERM: "xterm" },
    terminal: {
      cols: 200,
      rows: 50,
      data(terminal, bytes) {
        const text = Buffer.from(bytes).toString();
        screen += text;
        // The line editor waits for the answers to where the cursor is and what the terminal can do.
        for (const [query] of text.matchAll(/\x1b\[(?:6n|c)/g))
          terminal.write(query.endsWith("n") ? "\x1b[1;1R" : "\x1b[?6c");
      },
    },
  });

  async function sees(pattern: RegExp): Promise<string> {
    for (const start = Date.now(); Date.now() - start < PATIENCE_MS; await Bun.sleep(10)) {
      const shown = stripEscapes(screen);
      const match = pattern.exec(shown);
      if (!match) continue;
      screen = shown.slice(match.index + match[0].length);
      return shown;
    }
    throw new Error(`never saw ${pattern} in:\n${stripEscapes(screen).slice(-2000)}`);
  }

  const shell: Shell = {
    type: (keys) => void child.terminal?.write(keys),
    sees,
    ready: async () => void (await sees(/PROMPT/)),
    [Symbol.dispose]() {
      child.kill("SIGKILL");
      child.terminal?.close();
    },
  };
  await shell.ready();
  return shell;
}
