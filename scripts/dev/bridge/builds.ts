/** Builds the Rust plugins that the bridge is tested with. Each is built on first use, which takes a minute or two. */
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";
import { crateSources } from "../cargo.ts";

const CACHE = join(ROOT, ".cache/rust");

function cargo(args: readonly string[], cwd: string = ROOT): void {
  const env = { ...process.env, CARGO_PROFILE_DEV_DEBUG: "0", CARGO_TARGET_DIR: join(CACHE, "target") };
  if (!Bun.which("cargo")) throw new Error("Cargo is needed, and is not on PATH");
  if (!Bun.spawnSync(["cargo", ...args], { cwd, env, stdio: ["ignore", "ignore", "inherit"] }).success) {
    throw new Error(`cargo ${args.join(" ")} failed`);
  }
}

/** Installs a published plugin, such as `nu_plugin_inc@0.98.0`, with its own lock file. Returns the executable. */
export function published(crate: string): string {
  const root = join(CACHE, crate);
  const executable = join(root, "bin", crate.replace(/@.*/, ""));
  if (!existsSync(executable)) cargo(["install", crate, "--locked", "--debug", "--root", root]);
  return executable;
}

/** Builds one of our crates against a release of Nushell's, enabling each feature `fromN` up to that release. */
export function builtFor(crate: string, release: string, profile: "dev" | "release" = "dev"): string {
  const manifest = readFileSync(join(crate, "Cargo.toml"), "utf8");
  const name = /^name = "(.+)"/m.exec(manifest)?.[1] as string;
  const copy = join(CACHE, `${name}@${release}`);
  cpSync(join(crate, "src"), join(copy, "src"), { recursive: true, preserveTimestamps: true });
  writeFileSync(join(copy, "Cargo.toml"), manifest.replace(/"=0\.\d+\.\d+"/g, `"=${release}"`));
  // Old releases do not build with today's versions of their dependencies, so the lock file comes from that release's `inc`.
  if (!existsSync(join(copy, "Cargo.lock")))
    cpSync(join(crateSources("nu_plugin_inc", release), "Cargo.lock"), join(copy, "Cargo.lock"));

  const minor = Number(release.split(".")[1]);
  const features = [...manifest.matchAll(/^from(\d+)/gm)].filter(([, from]) => minor >= Number(from));
  const flags = [
    "--profile",
    profile,
    "--no-default-features",
    "--features",
    features.map(([feature]) => feature).join(),
  ];
  const target = join(copy, "target");
  // A new release may ask for a newer Rust than it needs.
  cargo(["build", "--quiet", "--ignore-rust-version", ...flags, "--target-dir", target], copy);
  return join(target, profile === "dev" ? "debug" : "release", name);
}
