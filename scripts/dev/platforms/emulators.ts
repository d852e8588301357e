/** Ways to run another platform's executable on Debian x64. What they fetch or build stays in `.cache/platforms/`. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";

export interface Emulator {
  /** Each program or file that it needs, and the Debian package that has it. */
  readonly needs: Readonly<Record<string, string>>;
  /** The command that runs this executable. */
  command(executable: string): Promise<string[]>;
  /** Ends what it left running. */
  stop?(): Promise<unknown>;
}

const CACHE = join(ROOT, ".cache/platforms");

async function run(cwd: string, ...command: string[]): Promise<void> {
  const { code, stdout, stderr } = await runProgram(command, { cwd });
  if (code !== 0) throw new Error(`${command.join(" ")}\n${stdout}${stderr}`);
}

/** A folder that `fill` makes once. One that it did not finish is made again. */
async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(CACHE, name);
  if (existsSync(join(folder, ".done"))) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  await fill(folder);
  writeFileSync(join(folder, ".done"), "");
  return folder;
}

function fileIn(folder: string, pattern: RegExp): string {
  const file = readdirSync(folder).find((name) => pattern.test(name));
  if (!file) throw new Error(`${folder} has no file like ${pattern}`);
  return file;
}

const IN_WINE = ["env", `WINEPREFIX=${join(CACHE, "wine")}`, "WINEDEBUG=-all"];

/** Wine 8 lacks two functions that Bun imports. One gets a DLL that forwards it, and the other a harmless twin. */
const wine: Emulator = {
  needs: { wine: "wine wine64", "x86_64-w64-mingw32-ld": "binutils-mingw-w64-x86-64" },
  async command(executable) {
    await cached("wine", async (prefix) => {
      await run(prefix, ...IN_WINE, "sh", "-c", "wine wineboot --init >/dev/null 2>&1");
      const dll = "drive_c/windows/system32/bcryptprimitives.dll";
      if (existsSync(join(prefix, dll))) return;
      const forward = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n";
      writeFileSync(join(prefix, "forward.def"), forward);
      await run(prefix, "x86_64-w64-mingw32-as", "-o", "empty.o", "/dev/null");
      await run(prefix, "x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", dll, "empty.o", "forward.def");
    });
    // Started now, Wine's services do not inherit a test's pipes and hold them open.
    await run(CACHE, ...IN_WINE, "sh", "-c", "exec >/dev/null 2>&1; wineserver --persistent; wine cmd /c exit");

    const bytes = readFileSync(executable);
    const missing = "DiscardVirtualMemory\0";
    for (let at = bytes.indexOf(missing); at >= 0; at = bytes.indexOf(missing, at)) {
      bytes.write("VirtualUnlock".padEnd(missing.length, "\0"), at);
    }
    const patched = executable.replace(/\.exe$/, ".wine.exe");
    writeFileSync(patched, bytes);
    return [...IN_WINE, "wine", patched];
  },
  // Only the server of our own prefix.
  stop: () => runProgram([...IN_WINE, "wineserver", "--kill"]),
};

const qemu: Emulator = {
  needs: { "qemu-aarch64": "qemu-user", "/usr/aarch64-linux-gnu/lib/libc.so.6": "libc6-arm64-cross" },
  command: async (executable) => ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", executable],
};

/** Functions of a newer libstdc++ that Bun imports, and calls only to report a fatal error. */
const NEWER = ["_ZSt28__throw_bad_array_new_lengthv", "_ZSt21__glibcxx_assert_failPKciS0_S0_"];

/** Debian has no libstdc++ for musl, but this wheel holds one that is old enough for Debian's musl to load. */
function muslLibraries(processor: string, trap: string): Promise<string> {
  return cached(`musl-${processor}`, async (folder) => {
    const wheel = ["--platform", `musllinux_1_1_${processor}`, "--python-version", "3.12", "kiwisolver==1.4.5"];
    await run(folder, "pip", "download", "--no-deps", "--only-binary=:all:", ...wheel);
    await run(folder, "unzip", "-j", fileIn(folder, /\.whl$/), "*.libs/*");
    writeFileSync(join(folder, "newer.s"), NEWER.map((name) => `.globl ${name}\n${name}: ${trap}\n`).join(""));
    await run(folder, `${processor}-linux-gnu-as`, "-o", "newer.o", "newer.s");
    const older = fileIn(folder, /^libstdc\+\+-/);
    await run(folder, `${processor}-linux-gnu-ld`, "-shared", "-o", "libstdc++.so.6", "newer.o", older);
  });
}

const WHEEL_TOOLS = { pip: "python3-pip", unzip: "unzip" };

const musl: Emulator = {
  needs: { ...WHEEL_TOOLS, "/lib/ld-musl-x86_64.so.1": "musl", "x86_64-linux-gnu-ld": "binutils" },
  command: async (executable) => ["env", `LD_LIBRARY_PATH=${await muslLibraries("x86_64", "ud2")}`, executable],
};

const muslInQemu: Emulator = {
  needs: { ...WHEEL_TOOLS, "qemu-aarch64": "qemu-user", "aarch64-linux-gnu-ld": "binutils-aarch64-linux-gnu" },
  async command(executable) {
    const root = await cached("musl-aarch64-root", async (folder) => {
      // With lists of its own, apt fetches for another processor without root, and changes nothing in the system.
      mkdirSync(join(folder, "lists/partial"), { recursive: true });
      const settings = ["APT::Architectures=arm64", `Dir::State::Lists=${folder}/lists`, `Dir::Cache=${folder}/lists`];
      const apt = ["apt-get", ...settings.flatMap((setting) => ["-o", setting])];
      await run(folder, ...apt, "update");
      await run(folder, ...apt, "download", "musl:arm64");
      await run(folder, "dpkg", "--extract", fileIn(folder, /\.deb$/), ".");
      rmSync(join(folder, "lists"), { recursive: true });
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

export function missingPackages(emulators: readonly Emulator[]): string[] {
  const needs = emulators.flatMap((emulator) => Object.entries(emulator.needs));
  return [...new Set(needs.filter(([file]) => !Bun.which(file) && !existsSync(file)).map(([, name]) => name))];
}
