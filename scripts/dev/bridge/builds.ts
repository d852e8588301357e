/** The Rust plugins that the bridge is tried on. Each is built on first use, which takes a minute or two. */
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";

const HOME = join(ROOT, ".cache/rust");

function cargo(args: readonly string[], cwd: string = ROOT): void {
  const env = { ...process.env, CARGO_PROFILE_DEV_DEBUG: "0", CARGO_TARGET_DIR: join(HOME, "target") };
  if (!Bun.which("cargo")) throw new Error("Cargo is needed, and is not on PATH");
  if (!Bun.spawnSync(["cargo", ...args], { cwd, env, stdio: ["ignore", "ignore", "inherit"] }).success) {
    throw new Error(`cargo ${args.join(" ")} failed`);
  }
}

/** A plugin from Cargo's registry, such as `nu_plugin_inc@0.98.0`, with the versions that it was published with. */
export function published(crate: string): string {
  const root = join(HOME, crate);
  const executable = join(root, "bin", crate.replace(/@.*/, ""));
  if (!existsSync(executable)) cargo(["install", crate, "--locked", "--debug", "--root", root]);
  return executable;
}

/** A crate of ours, built against one release of Nushell's crates, with each feature `fromN` that the release has. */
export function builtFor(crate: string, release: string, profile: "dev" | "release" = "dev"): string {
  const manifest = readFileSync(join(crate, "Cargo.toml"), "utf8");
  const name = /^name = "(.+)"/m.exec(manifest)?.[1] as string;
  const copy = join(HOME, `${name}@${release}`);
  cpSync(join(crate, "src"), join(copy, "src"), { recursive: true, preserveTimestamps: true });
  writeFileSync(join(copy, "Cargo.toml"), manifest.replace(/"=0\.\d+\.\d+"/g, `"=${release}"`));
  // Old releases do not build with today's versions of their dependencies, so those come from a plugin of their day.
  if (!existsSync(join(copy, "Cargo.lock"))) cpSync(lockOf(release), join(copy, "Cargo.lock"));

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
  cargo(["build", "--quiet", ...flags, "--target-dir", target], copy);
  return join(target, profile === "dev" ? "debug" : "release", name);
}

function lockOf(release: string): string {
  cargo(["info", "--quiet", `nu_plugin_inc@${release}`]);
  const sources = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry/src");
  const [lock] = new Bun.Glob(`*/nu_plugin_inc-${release}/Cargo.lock`).scanSync({ cwd: sources, absolute: true });
  if (!lock) throw new Error(`nu_plugin_inc ${release} has no lock file to borrow`);
  return lock;
}
