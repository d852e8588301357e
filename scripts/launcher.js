#!/usr/bin/env node
// The package's `bin`. It is plain JavaScript, so that Node can run it, and it starts cli.ts with the pinned Bun.
import { spawn } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const manifest = require.resolve("bun/package.json");

function platformBinary(name) {
  try {
    const folder = dirname(createRequire(manifest).resolve(`${name}/package.json`));
    return join(folder, "bin", process.platform === "win32" ? "bun.exe" : "bun");
  } catch {
    return "";
  }
}

// If Bun's install script has not run, `bun/bin/bun.exe` is a small stub, and the program is in a per-platform package.
const bun = [
  join(dirname(manifest), "bin", "bun.exe"),
  ...Object.keys(require(manifest).optionalDependencies).map(platformBinary),
].find((path) => existsSync(path) && statSync(path).size > 1e6);
if (!bun) {
  console.error("nu-evergreen: Bun is not installed for this platform; try `npm rebuild bun`");
  process.exit(1);
}
const cli = fileURLToPath(new URL("cli.ts", import.meta.url));
// Bun would load the project's .env and bunfig.toml, and plugins under `run` and `test` would inherit what they set.
// A compiled plugin reads neither, so its tests would pass on settings that its users lack.
const isolation = ["--no-env-file", `--config=${fileURLToPath(new URL("empty-bunfig.toml", import.meta.url))}`];
const child = spawn(bun, [...isolation, cli, ...process.argv.slice(2)], { stdio: "inherit" });
// This process must outlive the child, or the user's shell would take the terminal back from a running Nushell.
// Signals are not forwarded on Windows: the console sends Ctrl-C to the child, and `kill` would end it immediately.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => process.platform === "win32" || child.kill(signal));
}
child.on("error", (error) => {
  console.error(`nu-evergreen: ${error.message}`);
  process.exit(1);
});
child.on("exit", (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
