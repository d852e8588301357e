/**
 * Cross-builds Nushell and its `inc` plugin for Windows on Debian x64, to run them under Wine. The first build takes
 * about 20 minutes of CPU time, and its result stays in `.cache/windows/`. Run this file to build them in advance.
 */
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";
import { crateSources } from "../cargo.ts";

const RELEASE = "0.115.1";
const TARGET = "x86_64-pc-windows-gnu";
const CACHE = join(ROOT, ".cache/windows");
/** Intermediate files. An interrupted build resumes from them, and a finished build deletes them. */
const WORK = join(CACHE, `build-${RELEASE}`);
const TOOLCHAIN = join(WORK, "toolchain");
/** Where a Rust toolchain keeps the standard library's sources (the `rust-src` component). */
const STD_SOURCES = "lib/rustlib/src";

const BUILD_ENV = {
  ...process.env,
  PATH: `${join(TOOLCHAIN, "bin")}${delimiter}${process.env.PATH}`,
  // Lets a stable toolchain accept `-Zbuild-std`, so that no prebuilt standard library for Windows is needed.
  RUSTC_BOOTSTRAP: "1",
  CARGO_TARGET_DIR: join(WORK, "target"),
  CARGO_PROFILE_DEV_DEBUG: "0",
  CARGO_PROFILE_DEV_DEBUG_ASSERTIONS: "false",
  // Unoptimized code has large stack frames, so the main thread gets 64 MiB.
  CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS: `-C link-arg=-Wl,--stack,${64 * 2 ** 20}`,
};

export interface WindowsNushell {
  readonly release: string;
  /** The path of `nu.exe`. */
  readonly nu: string;
  /** The path of `nu_plugin_inc.exe`. */
  readonly inc: string;
}

function run(command: string[], cwd: string = WORK): void {
  const { success } = Bun.spawnSync(command, { cwd, env: BUILD_ENV, stdio: ["ignore", "inherit", "inherit"] });
  if (!success) throw new Error(`${command.join(" ")} failed`);
}

function askRustc(...args: string[]): string {
  const { success, stdout, stderr } = Bun.spawnSync(["rustc", ...args]);
  if (!success) throw new Error(`rustc ${args.join(" ")} failed:\n${stderr}`);
  return stdout.toString().trim();
}

function checkPrerequisites(): void {
  const missing: string[] = [];
  if (!Bun.which("x86_64-w64-mingw32-gcc")) {
    missing.push("the MinGW compiler: apt-get install --no-install-recommends gcc-mingw-w64-x86-64-win32");
  }
  if (!Bun.which("cargo") || !Bun.which("rustc")) {
    missing.push("Rust: cargo and rustc must be on PATH");
  } else if (!existsSync(join(askRustc("--print", "sysroot"), STD_SOURCES)) && !Bun.which("micromamba")) {
    missing.push("Rust's standard library sources: rustup component add rust-src, or put micromamba on PATH");
  }
  if (missing.length > 0) throw new Error(`Building Nushell for Windows needs:\n- ${missing.join("\n- ")}`);
}

/** Copies the Rust toolchain and adds what the Windows target needs, which leaves the user's toolchain unchanged. */
function prepareToolchain(): void {
  const completed = join(TOOLCHAIN, ".done");
  if (existsSync(completed)) return;
  rmSync(TOOLCHAIN, { recursive: true, force: true });
  const sysroot = askRustc("--print", "sysroot");
  for (const part of ["bin", "lib"]) cpSync(join(sysroot, part), join(TOOLCHAIN, part), { recursive: true });

  if (!existsSync(join(TOOLCHAIN, STD_SOURCES))) {
    const [, version] = askRustc("--version").split(" ");
    const prefix = join(WORK, "rust-src");
    run(["micromamba", "create", "-y", "-q", "-p", prefix, "-c", "conda-forge", "--no-deps", `rust-src=${version}`]);
    cpSync(join(prefix, STD_SOURCES), join(TOOLCHAIN, STD_SOURCES), { recursive: true });
  }

  // Every program for this target links two start-up objects, which `-Zbuild-std` does not build.
  const libraries = join(TOOLCHAIN, "lib/rustlib", TARGET, "lib");
  mkdirSync(libraries, { recursive: true });
  for (const name of ["rsbegin", "rsend"]) {
    const source = join(TOOLCHAIN, STD_SOURCES, `rust/library/rtstartup/${name}.rs`);
    run(["rustc", "--target", TARGET, "--emit=obj", "-o", join(libraries, `${name}.o`), source]);
  }
  writeFileSync(completed, "");
}

/** Returns an editable copy of a crate's sources. */
function copyCrate(name: string, version: string): string {
  const copy = join(WORK, name);
  cpSync(crateSources(name, version), copy, { recursive: true, preserveTimestamps: true });
  return copy;
}

/**
 * Nushell's dependency `fff-search` is also built as a DLL, which fails to link with "export ordinal too large".
 * Returns the Cargo flags that replace it with a copy that is only a Rust library.
 */
function patchFffSearch(nuSources: string): string[] {
  const lock = readFileSync(join(nuSources, "Cargo.lock"), "utf8");
  const version = /^name = "fff-search"\nversion = "(.+)"/m.exec(lock)?.[1];
  if (!version) return [];
  const copy = copyCrate("fff-search", version);
  const manifest = join(copy, "Cargo.toml");
  writeFileSync(manifest, readFileSync(manifest, "utf8").replace(/^crate-type = \[[^\]]*\]/m, 'crate-type = ["rlib"]'));
  return ["--config", `patch.crates-io.fff-search.path=${JSON.stringify(copy)}`];
}

function buildExecutable(sources: string, name: string, flags: readonly string[], destination: string): void {
  run(["cargo", "build", "-Zbuild-std=std,panic_unwind", "--target", TARGET, "--bin", name, ...flags], sources);
  // The rename is atomic, so an interrupted copy is never mistaken for a cached executable.
  copyFileSync(join(WORK, "target", TARGET, "debug", `${name}.exe`), `${destination}.partial`);
  renameSync(`${destination}.partial`, destination);
}

/** Returns the Windows executables, and builds them first unless they are cached. */
export function buildWindowsNushell(): WindowsNushell {
  const directory = join(CACHE, RELEASE);
  const built = { release: RELEASE, nu: join(directory, "nu.exe"), inc: join(directory, "nu_plugin_inc.exe") };
  if (existsSync(built.nu) && existsSync(built.inc)) return built;

  checkPrerequisites();
  mkdirSync(directory, { recursive: true });
  mkdirSync(WORK, { recursive: true });
  prepareToolchain();
  if (!existsSync(built.nu)) {
    const sources = copyCrate("nu", RELEASE);
    // `--locked` would reject the patch. Cargo still keeps every other version in the published lock file.
    const flags = ["--no-default-features", "--features", "plugin", ...patchFffSearch(sources)];
    buildExecutable(sources, "nu", flags, built.nu);
  }
  // Most Rust plugins offer the local socket, but `inc` turns that default off. Its lock file therefore lacks
  // a crate, which rules out `--locked`.
  const incFlags = ["--features", "nu-plugin/local-socket"];
  buildExecutable(copyCrate("nu_plugin_inc", RELEASE), "nu_plugin_inc", incFlags, built.inc);
  rmSync(WORK, { recursive: true });
  return built;
}

if (import.meta.main) console.log(buildWindowsNushell());
