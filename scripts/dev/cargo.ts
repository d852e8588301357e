/** Reads crates from Cargo's registry, without building them. */

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const UNPACKED_CRATES = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry/src");

/** Runs `cargo info`, which also downloads and unpacks the crate. `spec` is `NAME` or `NAME@VERSION`. */
function cargoInfo(spec: string): string {
  if (!Bun.which("cargo")) throw new Error("Cargo is needed, and is not on PATH");
  const { success, stdout, stderr } = Bun.spawnSync(["cargo", "info", "--color", "never", spec], { cwd: homedir() });
  if (!success) throw new Error(`cargo info ${spec} failed:\n${stderr}`);
  return stdout.toString();
}

/** Parses the line `version: 0.115.1 (latest 0.116.1)`. The part in parentheses is absent for the latest version. */
function readVersions(spec: string): { selected: string; latest: string } {
  const [, selected, latest] = /^version: (\S+)(?: \(latest ([^\s)]+))?/m.exec(cargoInfo(spec)) ?? [];
  if (!selected) throw new Error(`cargo info ${spec} printed no version`);
  return { selected, latest: latest ?? selected };
}

/** Returns a crate's latest version, even if it needs a newer Rust than the installed one. */
export function latestVersion(name: string): string {
  return readVersions(name).latest;
}

/** Completes a partial version such as `0.99` to the patch release that Cargo selects, such as `0.99.1`. */
export function resolveVersion(name: string, partial: string): string {
  return readVersions(`${name}@${partial}`).selected;
}

function findUnpacked(name: string, version: string): string | undefined {
  if (!existsSync(UNPACKED_CRATES)) return undefined;
  // Cargo writes `.cargo-ok` last, so a directory without it is incomplete.
  const glob = new Bun.Glob(`*/${name}-${version}/.cargo-ok`);
  const [marker] = glob.scanSync({ cwd: UNPACKED_CRATES, absolute: true, dot: true });
  return marker && join(marker, "..");
}

/** Returns the directory of a crate's sources, and downloads them if needed. Cargo owns it: copy it before editing. */
export function crateSources(name: string, version: string): string {
  if (!findUnpacked(name, version)) cargoInfo(`${name}@${version}`);
  const directory = findUnpacked(name, version);
  if (!directory) throw new Error(`Cargo did not unpack ${name} ${version} in ${UNPACKED_CRATES}`);
  return directory;
}
