/** `make release`: one archive for each target in `dist/release/`, and their checksums. */
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { version } from "#package";
import { compile } from "../../shared/build/compile.ts";
import { scratchFolder } from "../../shared/testing/nu.ts";
import { bundledPlugins, ROOT } from "../plugins.ts";
import { notices } from "./notices.ts";

const TARGETS = ["linux-x64", "linux-arm64", "linux-x64-musl", "darwin-arm64", "darwin-x64", "windows-x64"];
const OUTPUT = join(ROOT, "dist/release");

function hostTarget(): string {
  const { platform, arch } = process;
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const musl = platform === "linux" && !header.glibcVersionRuntime ? "-musl" : "";
  return `${platform === "win32" ? "windows" : platform}-${arch}${musl}`;
}

function run(command: readonly string[], cwd: string): void {
  // Without this, tar on macOS adds a file of attributes for each of ours.
  const env = { ...process.env, COPYFILE_DISABLE: "1" };
  const { success } = Bun.spawnSync([...command], { cwd, env, stdio: ["ignore", "inherit", "inherit"] });
  if (!success) throw new Error(`${command[0]} failed`);
}

async function release(target: string): Promise<string> {
  const name = `nu-evergreen-${version}-${target}`;
  const stage = scratchFolder();
  const folder = join(stage, name);
  const inputs: string[] = [];
  for (const plugin of bundledPlugins()) {
    const built = await compile(plugin, folder, { target: target === hostTarget() ? undefined : target });
    inputs.push(...built.inputs);
    // The program that Bun adds to its runtime can invalidate that one's signature.
    if (target.startsWith("darwin") && process.platform === "darwin") {
      run(["codesign", "--force", "--sign", "-", built.executable], stage);
    }
  }
  copyFileSync(join(ROOT, "scripts/install.nu"), join(folder, "install.nu"));
  copyFileSync(join(ROOT, "LICENSE"), join(folder, "LICENSE"));
  writeFileSync(join(folder, "THIRD-PARTY-NOTICES.md"), notices(inputs));

  const archive = join(OUTPUT, `${name}.${target.startsWith("windows") ? "zip" : "tar.gz"}`);
  if (archive.endsWith(".zip")) {
    const files = readdirSync(folder).map((file) => [`${name}/${file}`, readFileSync(join(folder, file))]);
    writeFileSync(archive, zipSync(Object.fromEntries(files)));
  } else run(["tar", "-czf", archive, name], stage);
  rmSync(stage, { recursive: true });
  return archive;
}

const wanted = process.env.TARGETS?.split(/[\s,]+/).filter(Boolean) ?? [];
const unknown = wanted.find((target) => !TARGETS.includes(target));
if (unknown) {
  console.error(`There is no target ${unknown}; choose from ${TARGETS.join(", ")}`);
  process.exit(2);
}

mkdirSync(OUTPUT, { recursive: true });
for (const target of wanted.length > 0 ? wanted : TARGETS) console.log(await release(target));
const sums = readdirSync(OUTPUT)
  .filter((file) => file.startsWith(`nu-evergreen-${version}-`))
  .sort()
  .map((file) => `${Bun.SHA256.hash(readFileSync(join(OUTPUT, file)), "hex")}  ${file}\n`);
writeFileSync(join(OUTPUT, "SHA256SUMS"), sums.join(""));
