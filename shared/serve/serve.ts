/**
 * `serve/` has a plugin's entry points. `serve` reads the command line, `service.ts` turns the commands into a
 * `Service`, and `process.ts` and `attach.ts` connect that to the pipes. `json-rpc.ts` is the protocol of Nushell 0.3 to 0.44.
 */
import { readFileSync, statSync } from "node:fs";
import type { Command } from "../declare/declaration.ts";
import { trimStackTo } from "../declare/stack-trace.ts";
import type { Service } from "../session/session.ts";
import { claimDescriptors, connectLocalSocket, type Descriptors, usesLocalSocket } from "../transport/descriptors.ts";
import { warn, writeAll } from "../transport/print.ts";
import { excerpt } from "../value/error.ts";
import { quote } from "../value/quote.ts";
import { serveProcess } from "./process.ts";
import { createService } from "./service.ts";

export interface PluginDefinition {
  /** The part of the executable's name after `nu_plugin_`. */
  readonly name: string;
  readonly version: string;
  readonly commands: readonly Command[];
  /**
   * Makes small calls faster, by blocking between calls. No timer, listener or promise of the plugin runs meanwhile.
   */
  readonly sleepsWhenIdle?: boolean;
}

/** Defined only in a program that the kit has built. */
declare const NU_EVERGREEN_PLUGIN_BUILD: true | undefined;

let wasServeCalled = false;

/**
 * The entry point of a plugin. It serves Nushell's calls, or handles `--help` and `--version`.
 *
 * @example
 * serve({ name: "hello", version: "0.1.0", commands: [greet] });
 */
export function serve(plugin: PluginDefinition): void {
  const program = `nu_plugin_${plugin.name}`;
  const [argument = "--help", socket = ""] = process.argv.slice(2);
  wasServeCalled = true;
  if (isStartedByNushell()) {
    const service = createCheckedService(plugin);
    const descriptors = usesLocalSocket() ? connectOrExit(program, socket) : claimDescriptors();
    serveProcess({ program, service, descriptors, sleepsWhenIdle: plugin.sleepsWhenIdle === true });
  } else if (argument === "--help" || argument === "-h") writeAll(1, formatHelp(program, plugin));
  else if (argument === "--version" || argument === "-V") writeAll(1, `${program} ${plugin.version}\n`);
  else {
    warn(program, `unknown argument ${excerpt(argument)}; try --help`);
    process.exit(2);
  }
}

function createCheckedService({ version, commands }: PluginDefinition): Service {
  try {
    return createService(version, commands);
  } catch (error) {
    throw trimStackTo(serve, error);
  }
}

function isStartedByNushell(): boolean {
  return process.argv[2] === "--stdio" || usesLocalSocket();
}

/** If the plugin exits here, Nushell falls back to starting it with pipes. */
function connectOrExit(program: string, socket: string): Descriptors {
  try {
    return connectLocalSocket(socket);
  } catch (error) {
    warn(program, `cannot use the local socket ${excerpt(socket)}: ${(error as Error).message}`);
    process.exit(2);
  }
}

/** A compiled plugin embeds its script. A script on disk needs `--shell` with Bun's path, unless it is executable. */
function pluginAddArguments(): string {
  const script = process.argv[1] ?? "";
  if (/^\/\$bunfs\/|^B:[\\/]~BUN/.test(script)) return quote(process.execPath);
  return process.platform !== "win32" && statSync(script).mode & 0o100
    ? quote(script)
    : `--shell ${quote(process.execPath)} ${quote(script)}`;
}

function formatHelp(program: string, { name, version, commands }: PluginDefinition): string {
  const width = Math.max(...commands.map((command) => command.name.length));
  return [
    `${program} ${version}, a plugin for Nushell 0.98 and later`,
    "",
    "To add it, run this in Nushell:",
    `  plugin add ${pluginAddArguments()}`,
    `  plugin use ${name}`,
    "",
    "Commands:",
    ...commands.map((command) => `  ${command.name.padEnd(width)}  ${command.description.split("\n")[0]}`),
    "",
  ].join("\n");
}

/**
 * Whether this program is a plugin, before it has called `serve`. Other programs accept `--stdio` too, as language
 * servers do, and may import this library only for its values.
 *
 * A program that the kit has built is one. Any other is recognized by its name, since Nushell starts only files named
 * `nu_plugin_*`. If that file is a wrapper script, the name is lost, so a main script that imports `serve` also counts.
 */
function isPluginProgram(): boolean {
  if (typeof NU_EVERGREEN_PLUGIN_BUILD !== "undefined") return true;
  const script = process.argv[1] ?? "";
  if ([script, process.execPath].some((path) => /(?:^|[\\/])nu_plugin_[^\\/]*$/i.test(path))) return true;
  try {
    return /\bserve\b[^{}]*\}\s*from\s*["']nu-evergreen["']/.test(readFileSync(script, "utf8"));
  } catch {
    // A compiled program has no source to read.
    return false;
  }
}

// Claim the descriptors on import, so that output printed before `serve` cannot corrupt the protocol either. The build
// makes this module the first import.
if (isStartedByNushell() && Bun.isMainThread && isPluginProgram()) {
  claimDescriptors();
  process.once("beforeExit", () => {
    if (wasServeCalled) return;
    // Nushell's own error for this is only "failed to fill whole buffer".
    warn("nu-evergreen", "this plugin's main.ts ended without calling serve({ name, version, commands })");
    process.exit(2);
  });
}
