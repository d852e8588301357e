/** Uses a full-screen plugin at a real terminal the way a user does, for both stand-ins and real plugins. */
import { closeSync, constants, openSync } from "node:fs";
import type { Terminal } from "../../../shared/testing/support/terminal.ts";

export interface InteractiveCommand {
  readonly pipeline: string;
  /** What the plugin draws once it is waiting for keys. */
  readonly screen: RegExp;
  /** The keys that make it return `result`. */
  readonly keys: string;
  readonly result: string;
  /** Whether the plugin keeps waiting for `keys` after Ctrl-C. */
  readonly ignoresCtrlC?: boolean;
}

const CTRL_C = "\x03";
const CTRL_Z = "\x1a";

/** Completes the command three times, interrupted by Ctrl-Z and a resize, with a call ended by Ctrl-C in between. */
export async function useInteractively(shell: Terminal, command: InteractiveCommand): Promise<void> {
  const { pipeline, screen, keys, result } = command;
  shell.type("$'tty=(^tty)!'\r");
  const device = /tty=(\/\S+)!/.exec(await shell.waitFor(/tty=\/\S+!.*PROMPT/s))?.[1] ?? "";

  async function complete(disturb: () => void): Promise<void> {
    shell.type(`$'got=(${pipeline})!'\r`);
    await shell.waitFor(screen);
    disturb();
    shell.type(keys);
    await shell.waitFor(new RegExp(`got=${RegExp.escape(result)}!.*PROMPT`, "s"));
  }

  await complete(() => undefined);
  await complete(() => shell.type(CTRL_Z));
  shell.type(`try { ${pipeline} }; $'ended=(1 + 1)'\r`);
  await shell.waitFor(screen);
  shell.type(CTRL_C + (command.ignoresCtrlC ? keys : ""));
  await shell.waitFor(/ended=2.*PROMPT/s);
  await complete(() => resize(device));
}

function resize(device: string): void {
  const terminal = openSync(device, constants.O_RDWR | constants.O_NOCTTY);
  Bun.spawnSync(["stty", "rows", "30", "cols", "120"], { stdin: terminal });
  closeSync(terminal);
}
