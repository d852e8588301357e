/**
 * Emulators that run other platforms' executables on Debian x64. Their downloads and builds are in `.cache/platforms/`.
 */
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { copyForWine, startWine, stopWine, WINE_ENV, WINE_REQUIREMENTS } from "../windows/wine.ts";

export interface Emulator {
  /** Maps each required program or file to the Debian package that provides it. */
  readonly requirements: Readonly<Record<string, string>>;
  /** Sets up the emulator, and returns the command line that runs the executable. */
  command(executable: string): Promise<string[]>;
  /** Stops the emulator's background processes. */
  stop?(): void;
}

const CACHE = join(ROOT, ".cache/platforms");

async function run(cwd: string, ...command: string[]): Promise<void> {
  const { code, stdout, stderr } = await runProgram(command, { cwd });
  if (code !== 0) throw new Error(`${command.join(" ")}\n${stdout}${stderr}`);
}

/** Returns a cache directory, and calls `fill` to populate it unless an earlier call completed. */
async function cacheDirectory(name: string, fill: (directory: string) => Promise<void>): Promise<string> {
  const directory = join(CACHE, name);
  if (existsSync(join(directory, ".done"))) return directory;
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(directory, { recursive: true });
  await fill(directory);
  writeFileSync(join(directory, ".done"), "");
  return directory;
}

function findFile(directory: string, pattern: RegExp): string {
  const file = readdirSync(directory).find((name) => pattern.test(name));
  if (!file) throw new Error(`${directory} has no file that matches ${pattern}`);
  return file;
}

export const wine: Emulator = {
  requirements: WINE_REQUIREMENTS,
  async command(executable) {
    startWine();
    const copy = executable.replace(/\.exe$/, ".wine.exe");
    copyForWine(executable, copy);
    return [...WINE_ENV, "wine", copy];
  },
  stop: stopWine,
};

const qemu: Emulator = {
  requirements: { "qemu-aarch64": "qemu-user", "/usr/aarch64-linux-gnu/lib/libc.so.6": "libc6-arm64-cross" },
  command: async (executable) => ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", executable],
};

/** Functions of a newer libstdc++ that Bun imports, and calls only to report a fatal error. */
const MISSING_SYMBOLS = ["_ZSt28__throw_bad_array_new_lengthv", "_ZSt21__glibcxx_assert_failPKciS0_S0_"];

/**
 * Debian has no libstdc++ for musl, but this Python wheel contains one that is old enough for Debian's musl to load.
 * The symbols that it lacks are defined as `trap`, an instruction that stops the program.
 */
function muslLibraries(processor: string, trap: string): Promise<string> {
  return cacheDirectory(`musl-${processor}`, async (directory) => {
    const wheel = ["--platform", `musllinux_1_1_${processor}`, "--python-version", "3.12", "kiwisolver==1.4.5"];
    await run(directory, "pip", "download", "--no-deps", "--only-binary=:all:", ...wheel);
    await run(directory, "unzip", "-j", findFile(directory, /\.whl$/), "*.libs/*");
    writeFileSync(
      join(directory, "newer.s"),
      MISSING_SYMBOLS.map((name) => `.globl ${name}\n${name}: ${trap}\n`).join(""),
    );
    await run(directory, `${processor}-linux-gnu-as`, "-o", "newer.o", "newer.s");
    const older = findFile(directory, /^libstdc\+\+-/);
    await run(directory, `${processor}-linux-gnu-ld`, "-shared", "-o", "libstdc++.so.6", "newer.o", older);
  });
}

const WHEEL_TOOLS = { pip: "python3-pip", unzip: "unzip" };

const musl: Emulator = {
  requirements: { ...WHEEL_TOOLS, "/lib/ld-musl-x86_64.so.1": "musl", "x86_64-linux-gnu-ld": "binutils" },
  command: async (executable) => ["env", `LD_LIBRARY_PATH=${await muslLibraries("x86_64", "ud2")}`, executable],
};

const muslInQemu: Emulator = {
  requirements: { ...WHEEL_TOOLS, "qemu-aarch64": "qemu-user", "aarch64-linux-gnu-ld": "binutils-aarch64-linux-gnu" },
  async command(executable) {
    const root = await cacheDirectory("musl-aarch64-root", async (directory) => {
      // With private package lists, apt can download for another architecture without root or changes to the system.
      mkdirSync(join(directory, "lists/partial"), { recursive: true });
      const settings = [
        "APT::Architectures=arm64",
        `Dir::State::Lists=${directory}/lists`,
        `Dir::Cache=${directory}/lists`,
      ];
      const apt = ["apt-get", ...settings.flatMap((setting) => ["-o", setting])];
      await run(directory, ...apt, "update");
      await run(directory, ...apt, "download", "musl:arm64");
      await run(directory, "dpkg", "--extract", findFile(directory, /\.deb$/), ".");
      rmSync(join(directory, "lists"), { recursive: true });
    });
    const libraries = await muslLibraries("aarch64", "brk #0");
    return ["qemu-aarch64", "-L", root, "-E", `LD_LIBRARY_PATH=${libraries}`, executable];
  },
};

export const EMULATORS: Readonly<Record<string, Emulator>> = {
  "windows-x64": wine,
  "linux-x64-musl": musl,
  "linux-arm64": qemu,
  "linux-arm64-musl": muslInQemu,
};

/** Throws an error that names the Debian packages to install, if these emulators cannot run here. */
export function checkRequirements(emulators: readonly Emulator[]): void {
  if (process.platform !== "linux" || process.arch !== "x64") throw new Error("The emulators require Debian on x64");
  const requirements = emulators.flatMap((emulator) => Object.entries(emulator.requirements));
  const missing = requirements.filter(([file]) => !Bun.which(file) && !existsSync(file)).map(([, name]) => name);
  if (missing.length === 0) return;
  const names = [...new Set(missing)].join(" ");
  throw new Error(`Some packages are missing. Run: apt-get install --no-install-recommends ${names}`);
}
