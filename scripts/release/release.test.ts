import { describe, expect, spyOn, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { unzipSync } from "fflate";
import { createTempDirectory, runProgram } from "../../shared/testing/nu.ts";
import { ENGINES, LEN, ROOT } from "../../shared/testing/support/engines.ts";
import { writeFiles } from "../../shared/testing/support/folders.ts";
import { ourProject } from "../dev/own-project.ts";
import { xzOptions } from "./archives.ts";
import { checkArchive } from "./check.ts";
import { executableNotices, runtimeSections } from "./notices.ts";
import { archiveName, parseRepositoryUrl } from "./project.ts";
import { describeMissingTargets, writeArchives, writeIndex } from "./release.ts";
import { renderInstaller, writeInstallers } from "./stage.ts";
import { hostTarget, TARGETS } from "./targets.ts";

const HOST = hostTarget();
const REPOSITORY = "https://example.com/owner/name";
const project = { ...ourProject(REPOSITORY), name: "my-tools", version: "1.2.3", plugins: ["some/where/len"] };
const read = (...path) => readFileSync(join(...path), "utf8");

test("a release's install.nu names its project and each of its plugins", () => {
  expect(renderInstaller(project)).toContain('const PROJECT = "my-tools"\nconst PLUGINS = ["len"]\n');
});

test.skipIf(process.platform === "win32").each(ENGINES)(
  "build.nu installs an author's package as nupm runs it, and reports a failure, under $release",
  async ({ nu }) => {
    const [folder, home] = [createTempDirectory(), createTempDirectory()];
    const env = { XDG_CONFIG_HOME: home, XDG_DATA_HOME: home };
    writeInstallers(project, folder);
    const build = () => runProgram([nu, join(folder, "build.nu"), join(folder, "nupm.nuon")], { cwd: home, env });
    expect((await build()).code).toBe(1);
    symlinkSync(LEN, join(folder, basename(LEN)));
    expect((await build()).code).toBe(0);
    const code = "print ('four' | len); print (open nupm.nuon | select name version type | to json --raw)";
    expect((await runProgram([nu, "-c", code], { cwd: folder, env })).stdout).toMatch(
      /^4\n{"name": ?"my-tools","version": ?"1.2.3","type": ?"custom"}/,
    );
    expect(readdirSync(join(home, "my-tools"))).toEqual(["nu_plugin_len", "uninstall-my-tools.nu"]);
  },
);

describe("archives", () => {
  const canPack = process.platform !== "win32" && Bun.which("xz") !== null;
  const staged = (target, files) => writeFiles(files, join(createTempDirectory(), archiveName(project, target)));

  test.if(canPack)("tar extracts both formats, and xz stores data shared by two executables once", async () => {
    // The two copies are farther apart than xz's default dictionary size.
    const shared = Buffer.concat([crypto.getRandomValues(Buffer.alloc(2e5)), Buffer.alloc(9e6)]);
    const folder = staged(HOST, { nu_plugin_a: shared, nu_plugin_b: shared });
    writeInstallers(project, folder);
    const [gz, xz] = writeArchives({ ...project, limits: { [HOST]: 3e5 } }, HOST, folder, createTempDirectory());
    for (const command of [
      ["-xzf", gz],
      ["-xJf", xz],
    ]) {
      const cwd = createTempDirectory();
      expect((await runProgram(["tar", ...command], { cwd })).code).toBe(0);
      expect(readFileSync(join(cwd, `my-tools-1.2.3-${HOST}/nu_plugin_b`)).equals(shared)).toBe(true);
      expect(Bun.which("install.nu", { PATH: join(cwd, `my-tools-1.2.3-${HOST}`) })).not.toBeNull();
    }
  });

  test.if(canPack)("the check of an installed archive fails on a wrong help example", async () => {
    const main = `import { serve, textCommand } from ${JSON.stringify(join(ROOT, "shared/index.ts"))};
      const examples = [{ description: "Same", example: "'a' | same", result: process.env.EXPECTED }];
      serve({ name: "len", version: "1", commands: [textCommand({ name: "same", description: "Same", returns: "string", map: (text) => text, examples })] });`;
    const script = join(writeFiles({ "main.ts": main }), "main.ts");
    const check = (expected) => {
      const launcher = `#!/bin/sh\nEXPECTED=${expected} exec '${process.execPath}' '${script}' "$@"`;
      const [folder, output] = [staged(HOST, { nu_plugin_len: launcher }), createTempDirectory()];
      writeInstallers(project, folder);
      writeArchives({ ...project, limits: {} }, HOST, folder, output);
      return checkArchive(project, output);
    };
    using log = spyOn(console, "log").mockImplementation(() => undefined);
    await check("a");
    expect(log.mock.calls).toEqual([[expect.stringMatching(/passed: 1$/)]]);
    await expect(check("b")).rejects.toThrow("1 of 1 examples failed");
  });

  test.if(canPack)("an archive over its size limit is not written", () => {
    const output = createTempDirectory();
    const limited = { ...project, limits: { [HOST]: 50 } };
    expect(() => writeArchives(limited, HOST, staged(HOST, { a: "a" }), output)).toThrow("over its limit of 50");
    expect([readdirSync(output), ourProject().limits]).toEqual([[], { "linux-x64": 25_000_000 }]);
  });

  test("the xz dictionary covers one executable, but for musl stays within BusyBox's limit", () => {
    const dictionaryBytes = (target) => Number(/dict=(\d+)/.exec(xzOptions(target, 90e6))[1]);
    expect(dictionaryBytes("linux-arm64")).toBeGreaterThan(90e6);
    expect([dictionaryBytes("linux-x64-musl"), dictionaryBytes("linux-arm64-musl")]).toEqual([2 ** 26, 2 ** 26]);
  });

  test.each([
    ["windows-x64", "64bit"],
    ["windows-arm64", "arm64"],
  ])("%s gets a zip of the folder that Scoop is told to extract", (target, architecture) => {
    const output = createTempDirectory();
    const [zip] = writeArchives(project, target, staged(target, { "install.nu": "" }), output);
    writeIndex(project, output);
    const { url, hash, extract_dir } = JSON.parse(read(output, "my-tools.json")).architecture[architecture];
    expect(Object.keys(unzipSync(readFileSync(zip)))).toEqual([`${extract_dir}/install.nu`]);
    expect([url, hash]).toEqual([
      `${REPOSITORY}/releases/download/v1.2.3/my-tools-1.2.3-${target}.zip`,
      Bun.SHA256.hash(readFileSync(zip), "hex"),
    ]);
  });
});

describe("the index", () => {
  const archives = (...ends) => writeFiles(Object.fromEntries(ends.map((end) => [`my-tools-1.2.3-${end}`, end])));

  test("lists each archive in the Homebrew formula under its operating system and processor", () => {
    const output = archives("darwin-arm64.tar.xz", "linux-x64.tar.xz", "linux-x64.tar.gz", "linux-x64-musl.tar.xz");
    writeIndex({ ...project, description: 'Say "#{hi}" \\ #$x' }, output);
    const formula = read(output, "my-tools.rb");
    const source = (end) =>
      `url "${REPOSITORY}/releases/download/v1.2.3/my-tools-1.2.3-${end}" sha256 "${Bun.SHA256.hash(end, "hex")}"`;
    expect(formula.replace(/\s+/g, " ")).toContain(
      `on_macos do on_arm do ${source("darwin-arm64.tar.xz")} end end on_linux do on_intel do ${source("linux-x64.tar.xz")} end end`,
    );
    expect(formula).toStartWith('class MyTools < Formula\n  desc "Say \\"\\#{hi}\\" \\\\ \\#$x"\n');
    expect(read(output, "SHA256SUMS").trim().split("\n")).toHaveLength(4);
  });

  test("names the targets that have no archive, for the release notes", () => {
    const ends = TARGETS.map((target) => `${target}.${target.startsWith("windows") ? "zip" : "tar.xz"}`);
    expect(describeMissingTargets(project, archives(...ends))).toBe("");
    const some = archives(...ends.filter((end) => !/^(linux-x64\.|windows-arm64)/.test(end)));
    expect(describeMissingTargets(project, some)).toEndWith("failed: linux-x64, windows-arm64.\n\n");
  });

  test("removes the Scoop and Homebrew files if there is no repository address", () => {
    const output = archives("linux-x64.tar.xz", "windows-x64.zip");
    expect(writeIndex(project, output)).toHaveLength(3);
    writeIndex({ ...project, repository: undefined }, output);
    expect(["SHA256SUMS", "my-tools.json", "my-tools.rb"].filter((it) => existsSync(join(output, it)))).toEqual([
      "SHA256SUMS",
    ]);
    expect(() => writeIndex(project, createTempDirectory())).toThrow("no archives of version 1.2.3");
  });

  test("keeps the checksums of another project in the same directory while its archives exist", () => {
    const output = writeFiles({ "other-2.0-linux-x64.tar.xz": "x" }, archives("linux-x64.tar.xz"));
    const listed = () => read(output, "SHA256SUMS").match(/(?<= {2})\w+/g);
    writeIndex({ ...project, name: "other", version: "2.0", license: undefined }, output);
    expect(read(output, "other.rb")).not.toContain("license");
    for (const _ of [1, 2]) writeIndex(project, output);
    expect(listed()).toEqual(["other", "my"]);
    rmSync(join(output, "other-2.0-linux-x64.tar.xz"));
    writeIndex(project, output);
    expect(listed()).toEqual(["my"]);
  });

  test("accepts a repository address only in a form that is safe to write into a script", () => {
    for (const good of [REPOSITORY, `${REPOSITORY}/`, `git+${REPOSITORY}.git`])
      expect(parseRepositoryUrl(good)).toBe(REPOSITORY);
    for (const bad of [
      "owner/name",
      "https://example.com",
      "https://me:secret@example.com/a/b",
      `${REPOSITORY}"#{x}`,
    ]) {
      expect(() => parseRepositoryUrl(bad)).toThrow(
        /^The repository's address must have the form https:..HOST.OWNER.NAME$/,
      );
    }
  });

  test.if(Bun.which("make") !== null)(
    "`make release` rejects an unknown target or a bad address before it builds",
    async () => {
      const make = async (env) => (await runProgram(["make", "release"], { cwd: ROOT, env })).stderr;
      expect(await make({ TARGETS: "linux-x64 amiga", REPOSITORY: "" })).toContain("unknown target amiga");
      expect(await make({ REPOSITORY: "nowhere" })).toContain("https://HOST/OWNER/NAME");
    },
  );
});

describe.each([".github/workflows/ci.yml", "scripts/kit/template/workflow.yml.txt"])("%s", (file) => {
  const { jobs } = Bun.YAML.parse(read(ROOT, file));

  test("builds every target, and uploads one only after its check", () => {
    const { strategy, steps } = jobs.build;
    expect(strategy).toEqual(Bun.YAML.parse(read(ROOT, ".github/workflows/ci.yml")).jobs.build.strategy);
    expect([strategy["fail-fast"], strategy.matrix.include.map((job) => job.target)]).toEqual([false, TARGETS]);
    const builds = steps.filter((step) => step.run?.includes("release"));
    expect(builds.map((step) => /\.ci\/release|--check/.test(step.run))).toEqual([true, true]);
    expect(steps.at(-1)).toEqual({ uses: expect.stringContaining("upload-artifact"), with: expect.anything() });
  });

  test("publishes if the Linux suite passes, whatever else fails", () => {
    expect([jobs.publish.needs, jobs.test["runs-on"]]).toEqual([["test", "build"], "ubuntu-latest"]);
    expect(jobs.publish.if).toMatch(/^(?!.*needs\.build).*!cancelled\(\) && needs\.test\.result == 'success'/);
  });
});

describe("the notices", () => {
  const manifest = (name, fields = { license: "MIT" }) => JSON.stringify({ name, version: "1.0.0", ...fields });
  const modules = writeFiles({
    "node_modules/@a/two/package.json": manifest("@a/two"),
    "node_modules/@a/two/LICENSE": "Terms with ``` in them",
    "node_modules/@a/two/NOTICE": "A notice",
    "node_modules/@a/two/node_modules/inner/package.json": manifest("inner"),
    "node_modules/@a/two/node_modules/inner/README.md": "# inner\n## License\nCopyright Inner\nPermission is granted\n",
    "node_modules/bare/package.json": manifest("bare"),
    "node_modules/bare/README.md": "LICENSE (MIT)\n-----\nMIT © Bare",
    "node_modules/dual/package.json": manifest("dual", {
      license: "(MIT OR Apache-2.0)",
      author: { name: "Dual's author" },
      repository: { url: REPOSITORY },
    }),
    "node_modules/legacy/package.json": manifest("legacy", { licenses: [{ type: "MIT/X11" }] }),
    "node_modules/custom/package.json": manifest("custom", { license: "SEE LICENSE IN TERMS.txt" }),
    "node_modules/custom/TERMS.txt": "Custom terms",
    "node_modules/silent/package.json": manifest("silent", {}),
    "node_modules/vague/package.json": manifest("vague", { license: "MIT AND BSD" }),
    "node_modules/closed/package.json": manifest("closed", { license: "UNLICENSED" }),
  });
  const noticesOf = (...inputs) =>
    executableNotices(
      project,
      inputs.map((input) => join(modules, "node_modules", input)),
    );

  test("include every licence file of each bundled package, and no other package", () => {
    const text = noticesOf("@a/two/lib/x.js", "@a/two/y.js", "@a/two/node_modules/inner/z.js");
    expect(text).toContain("### @a/two 1.0.0 (MIT)\n\n````\nTerms with ``` in them\n\nA notice\n````");
    expect(text).toContain("Copyright Inner\nPermission is granted");
    expect(text.match(/^### .* 1\.0\.0/gm)).toHaveLength(2);
  });

  test("include the full LGPL and the instructions for rebuilding", () => {
    const text = noticesOf();
    for (const needed of [Bun.revision, process.versions.webkit, REPOSITORY, "UNICODE LICENSE V3", "Apple Inc"]) {
      expect(text).toContain(needed);
    }
    for (const name of ["LIBRARY", "LESSER"]) {
      expect(text).toMatch(new RegExp(`GNU ${name} GENERAL PUBLIC LICENSE.{20000,}?END OF TERMS AND CONDITIONS`, "s"));
    }
  });

  test("include a licence file that the author supplies, and nu-evergreen when it is linked", () => {
    const inputs = [join(modules, "node_modules/bare/index.js"), join(ROOT, "shared/index.ts")];
    const text = executableNotices(project, inputs, { bare: join(modules, "node_modules/@a/two/NOTICE") });
    expect(text).toContain("### bare 1.0.0 (MIT)\n\n```\nA notice");
    expect(text).toContain("### nu-evergreen");
  });

  test("say that a package ships no licence file, and include each declared standard text once", () => {
    const text = noticesOf("bare/a.js", "dual/a.js", "legacy/a.js", "custom/a.js");
    expect(text).toMatch(/### bare 1.0.0 \(MIT\)\s+```\nThis package ships no licence file[^`]*MIT © Bare/);
    expect(text).toContain(
      `See MIT and Apache-2.0 under "Standard licence texts".\nAuthor: Dual's author\nSource: ${REPOSITORY}`,
    );
    expect(text).toContain("declares the licence MIT/X11");
    expect(text).toContain("Custom terms");
    const [standardTexts] = /^## Standard licence texts.*?^## /ms.exec(text);
    expect(standardTexts.match(/^### .*/gm)).toEqual(["### Apache-2.0", "### MIT"]);
    expect(standardTexts).toMatch(/END OF TERMS AND CONDITIONS.*Permission is hereby granted/s);
  });

  test("list every package with unknown terms in one error", () => {
    expect(() => noticesOf("bare/a.js", "silent/a.js", "vague/a.js", "closed/a.js")).toThrow(
      /unknown:\n.*closed.*"UNLICENSED".*\n.*silent 1.0.0 declares no licence\n.*vague.*\n.*\{"closed": FILE, "silent": FILE, "vague": FILE\}/,
    );
  });

  test("cannot be written if Bun lists a library that has no licence text here", () => {
    expect(() => runtimeSections("| [`libnew`](link) | MIT |")).toThrow("Bun includes libnew");
  });
});
