import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";

/** The crates' versions for Nushell 0.115, the engine that this package pins. */
const PEERS: Readonly<Record<string, readonly string[]>> = {
  yardstick: ["--path", join(import.meta.dir, "yardstick")],
  ulid: ["nu_plugin_ulid@0.24.0"],
  strutils: ["nu_plugin_strutils@0.24.0"],
};

/** The Rust plugins by name, built on first use, which takes some minutes each. Empty without Cargo. */
export function rustPeers(): Map<string, string> {
  const peers = new Map<string, string>();
  if (!Bun.which("cargo")) return peers;
  const root = join(ROOT, ".cache/peers");
  for (const [name, source] of Object.entries(PEERS)) {
    const executable = join(root, "bin", `nu_plugin_${name}`);
    // Our own may have changed, which Cargo can tell.
    if (name === "yardstick" || !existsSync(executable)) {
      const command = ["cargo", "install", ...source, "--root", root, "--target-dir", join(ROOT, ".cache/cargo")];
      if (!Bun.spawnSync(command, { stdio: ["ignore", "ignore", "inherit"] }).success) {
        throw new Error(`Cargo could not build the peer ${name}`);
      }
    }
    peers.set(name, executable);
  }
  return peers;
}
