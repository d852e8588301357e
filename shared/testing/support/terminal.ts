/** Drives a program, or an interactive Nushell, on a pseudo-terminal. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Terminal as Emulator } from "@xterm/headless";
import { stripEscapes } from "../../text/escapes.ts";
import { createTempDirectory, nuCommand } from "../nu.ts";

export interface Terminal extends Disposable {
  type(keys: string): void;
  /** Waits until the output matches, and returns it. The next call sees only what comes after the match. */
  waitFor(pattern: RegExp): Promise<string>;
  /** Waits until the line editor has drawn a prompt. */
  ready(): Promise<void>;
  /** The active screen buffer, cursor visibility and mouse mode that the output so far leaves a terminal in. */
  state(): Promise<{ screen: string; cursor: boolean; mouse: string }>;
  /** The terminal's local mode flags (termios `c_lflag`), such as echo and canonical input. */
  modes(): number | undefined;
}

const WAIT_TIMEOUT_MS = 60_000;

/** Starts a program on a pseudo-terminal, with `home` as both its home directory and its current directory. */
export function openTerminal(command: readonly string[], home: string = createTempDirectory()): Terminal {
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
        // The line editor blocks until the terminal reports its cursor position and its capabilities.
        for (const [query] of text.matchAll(/\x1b\[(?:6n|c)/g))
          terminal.write(query.endsWith("n") ? "\x1b[1;1R" : "\x1b[?6c");
      },
    },
  });

  async function waitFor(pattern: RegExp): Promise<string> {
    for (const start = Date.now(); Date.now() - start < WAIT_TIMEOUT_MS; await Bun.sleep(10)) {
      const shown = stripEscapes(screen);
      const match = pattern.exec(shown);
      if (!match) continue;
      screen = shown.slice(match.index + match[0].length);
      return shown;
    }
    throw new Error(`timed out waiting for ${pattern} in:\n${stripEscapes(screen).slice(-2000)}`);
  }

  return {
    type: (keys) => void child.terminal?.write(keys),
    waitFor,
    ready: async () => void (await waitFor(/PROMPT/)),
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

/** Starts an interactive Nushell on a pseudo-terminal, with `config` in place of the user's configuration. */
export async function openShell(nu: string, executables: readonly string[], config = ""): Promise<Terminal> {
  const home = createTempDirectory();
  const configFile = join(home, "config.nu");
  const envFile = join(home, "env.nu");
  writeFileSync(configFile, `$env.config = {show_banner: false}\n$env.PROMPT_COMMAND = {|| 'PROMPT' }\n${config}`);
  writeFileSync(envFile, "");
  const command = nuCommand(nu, executables).filter((argument) => argument !== "--no-config-file");
  const shell = openTerminal([...command, "--no-history", "--config", configFile, "--env-config", envFile], home);
  await shell.ready();
  return shell;
}
