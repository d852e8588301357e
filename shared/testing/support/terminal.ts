import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Terminal as Emulator } from "@xterm/headless";
import { stripEscapes } from "../../text/escapes.ts";
import { nuCommand, scratchFolder } from "../nu.ts";

export interface Terminal extends Disposable {
  type(keys: string): void;
  /** Waits until the screen shows this, and forgets all that it showed before. Gives what was shown. */
  waitFor(pattern: RegExp): Promise<string>;
  /** Waits until the line editor has drawn a prompt. */
  ready(): Promise<void>;
  /** What all the output so far has switched on, as a terminal emulator reads it. */
  state(): Promise<{ screen: string; cursor: boolean; mouse: string }>;
  /** The line discipline's local flags. */
  modes(): number | undefined;
}

const PATIENCE_MS = 60_000;

/** A program on a pseudo-terminal, at home in that folder. */
export function openTerminal(command: readonly string[], home: string = scratchFolder()): Terminal {
  let screen = "";
  let output = "";
  const child = Bun.spawn([...command], {
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home, XDG_CONFIG_HOME: home, PWD: home, TERM: "xterm" },
    terminal: {
      cols: 200,
      rows: 50,
      data(terminal, bytes) {
        const text = Buffer.from(bytes).toString();
        screen += text;
        output += text;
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

  return {
    type: (keys) => void child.terminal?.write(keys),
    waitFor: sees,
    ready: async () => void (await sees(/PROMPT/)),
    modes: () => child.terminal?.localFlags,
    async state() {
      const emulator = new Emulator({ allowProposedApi: true });
      // The line editor hides the cursor while it draws.
      const drawn = output.slice(0, output.lastIndexOf("\x1b[?25l", output.lastIndexOf("PROMPT")));
      await new Promise<void>((resolve) => emulator.write(drawn, resolve));
      const cursor = drawn.lastIndexOf("\x1b[?25l") <= drawn.lastIndexOf("\x1b[?25h");
      return { screen: emulator.buffer.active.type, cursor, mouse: emulator.modes.mouseTrackingMode };
    },
    [Symbol.dispose]() {
      child.kill("SIGKILL");
      child.terminal?.close();
    },
  };
}

/** An interactive Nushell on a pseudo-terminal, with this configuration and no other. */
export async function openShell(nu: string, executables: readonly string[], config = ""): Promise<Terminal> {
  const home = scratchFolder();
  const settings = join(home, "config.nu");
  const empty = join(home, "env.nu");
  writeFileSync(settings, `$env.config = {show_banner: false}\n$env.PROMPT_COMMAND = {|| 'PROMPT' }\n${config}`);
  writeFileSync(empty, "");
  const command = nuCommand(nu, executables).filter((argument) => argument !== "--no-config-file");
  const shell = openTerminal([...command, "--no-history", "--config", settings, "--env-config", empty], home);
  await shell.ready();
  return shell;
}
