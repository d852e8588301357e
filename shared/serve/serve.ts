import { statSync } from "node:fs";
import type { Command } from "../declare/declaration.ts";
import { atCallerOf } from "../declare/stack-trace.ts";
import type { Service } from "../session/session.ts";
import { claimDescriptors, connectLocalSocket, type Descriptors, usesLocalSocket } from "../transport/descriptors.ts";
import { warn, writeAll } from "../transport/print.ts";
import { excerpt } from "../value/error.ts";
import { quote } from "../value/quote.ts";
import { serveProcess } from "./process.ts";
import { serviceFor } from "./service.ts";

export interface PluginDefinition {
  /** What follows `nu_plugin_` in the executable's name. */
  readonly name: string;
  readonly version: string;
  readonly commands: readonly Command[];
  /** Makes small calls faster. Between calls, none of the plugin's timers, listeners or promises then runs. */
  readonly sleepsWhenIdle?: boolean;
}

let isServed = false;

/**
 * A plugin's whole `main`: serves Nushell, or answers `--help` and `--version`.
 *
 * @example
 * serve({ name: "hello", version: "0.1.0", commands: [greet] });
 */
export function serve(plugin: PluginDefinition): void {
  const program = `nu_plugin_${plugin.name}`;
  const [argument = "--help", socket = ""] = process.argv.slice(2);
  isServed = true;
  if (isStartedByNushell()) {
    const service = checkedService(plugin);
    const descriptors = usesLocalSocket() ? connectOrExit(program, socket) : claimDescriptors();
    serveProcess({ program, service, descriptors, sleepsWhenIdle: plugin.sleepsWhenIdle === true });
  } else if (argument === "--help" || argument === "-h") writeAll(1, helpFor(program, plugin));
  else if (argument === "--version" || argument === "-V") writeAll(1, `${program} ${plugin.version}\n`);
  else {
    warn(program, `unknown argument ${excerpt(argument)}; try --help`);
    process.exit(2);
  }
}

function checkedService({ version, commands }: PluginDefinition): Service {
  try {
    return serviceFor(version, commands);
  } catch (error) {
    throw atCallerOf(serve, error);
  }
}

function isStartedByNushell(): boolean {
  return process.argv[2] === "--stdio" || usesLocalSocket();
}

/** Nushell then goes back to pipes. */
function connectOrExit(program: string, socket: string): Descriptors {
  try {
    return connectLocalSocket(socket);
  } catch (error) {
    warn(program, `cannot use the local socket ${excerpt(socket)}: ${(error as Error).message}`);
    process.exit(2);
  }
}

/** An executable holds its script. One that lies on the disk is run by Bun, which on Windows Nushell must be told. */
function registration(): string {
  const script = process.argv[1] ?? "";
  if (/^\/\$bunfs\/|^B:[\\/]~BUN/.test(script)) return quote(process.execPath);
  return process.platform !== "win32" && statSync(script).mode & 0o100
    ? quote(script)
    : `--shell ${quote(process.execPath)} ${quote(script)}`;
}

function helpFor(program: string, { name, version, commands }: PluginDefinition): string {
  const width = Math.max(...commands.map((command) => command.name.length));
  return [
    `${program} ${version}, a plugin for Nushell 0.98 and later`,
    "",
    "To add it, run this in Nushell:",
    `  plugin add ${registration()}`,
    `  plugin use ${name}`,
    "",
    "Commands:",
    ...commands.map((command) => `  ${command.name.padEnd(width)}  ${command.description.split("\n")[0]}`),
    "",
  ].join("\n");
}

// On import, so that what is printed before `serve` is safe too. The build makes this the first import.
if (isStartedByNushell() && Bun.isMainThread) {
  claimDescriptors();
  process.once("beforeExit", () => {
    if (isServed) return;
    // Nushell says only that it "failed to fill whole buffer".
    warn("nu-evergreen", "this plugin's main.ts ended without calling serve({ name, version, commands })");
    process.exit(2);
  });
}
