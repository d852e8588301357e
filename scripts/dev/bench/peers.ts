import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";

/** The `cargo install` arguments of each Rust plugin. The versions match Nushell 0.115, which package.json pins. */
const PEERS: Readonly<Record<string, readonly string[]>> = {
  yardstick: ["--path", join(import.meta.dir, "yardstick")],
  ulid: ["nu_plugin_ulid@0.24.0"],
  strutils: ["nu_plugin_strutils@0.24.0"],
};

const root = join(ROOT, ".cache/peers");

/** Where `buildRustPeers` puts a plugin. */
export function peerPath(name: string): string {
  return join(root, "bin", `nu_plugin_${name}`);
}

/** Returns each Rust plugin's path by name, or an empty map without Cargo. The first build of each takes minutes. */
export function buildRustPeers(): Map<string, string> {
  const peers = new Map<string, string>();
  if (!Bun.which("cargo")) return peers;
  for (const [name, source] of Object.entries(PEERS)) {
    const executable = peerPath(name);
    // The yardstick's source is in this repository and may have changed, so Cargo checks it every time.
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
