/** A user's machine in a temporary directory, with the things that happen to it, for `setup.property.test.ts`. */
import * as fs from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { createTempDirectory, type ProcessResult, runProgram } from "../../../shared/testing/nu.ts";
import { EARLIEST, EVERGREEN, LATEST, ROOT, type TestEngine } from "../../../shared/testing/support/engines.ts";
import { writeFiles } from "../../../shared/testing/support/folders.ts";
import { quote } from "../../../shared/value/quote.ts";
import { type RegistryEntry, readEntries } from "../registry/format.ts";
import type { StatusRow } from "../status.ts";
import { minimalPlugin, scriptPlugin } from "./homes.ts";

/** `plain` is at a fixed path, as Cargo installs it. `brewed` is in a versioned directory behind a link. */
export const PLUGINS = ["plain", "brewed"] as const;

/** What a user would find in a new shell. */
export interface Observation {
  readonly entries: ReadonlyMap<string, RegistryEntry>;
  readonly isConfigLoaded: boolean;
  /** The plugins whose commands run. */
  readonly working: readonly string[];
  /** Empty unless evergreen works. */
  readonly rows: readonly StatusRow[];
  /** The registry's inode and modification time, which change with any write. */
  readonly writeStamp: string;
  /** Whether the registry is still a link, the mode of its file, and every file beside that. */
  readonly fileState: string;
}

const OBSERVE = `{
  isConfigLoaded: ($env.LOADED? == yes)
  working: ([${PLUGINS.map((name) => `(try { bare ${name} | ignore; '${name}' })`).join(" ")}] | compact)
  rows: (try { evergreen list } catch { [] })
} | to json`;

export class World {
  engine: TestEngine = EARLIEST;
  /** The release that both plugins were built for. */
  readonly builtFor: string = EARLIEST.release;
  private readonly root: string = createTempDirectory();
  private readonly registry: string = this.at("dotfiles/plugin.msgpackz");
  private brewedVersion = 0;

  static async create(): Promise<World> {
    const world = new World();
    const config = `source ${quote(world.at("uses.nu"))}\n$env.LOADED = 'yes'`;
    writeFiles({ "config/nushell/config.nu": config, "uses.nu": "", "dotfiles/plugin.msgpackz": "" }, world.root);
    fs.chmodSync(world.registry, 0o600);
    fs.symlinkSync(world.registry, world.at("config/nushell/plugin.msgpackz"));
    world.writePlugin("plain", "cargo/bin");
    world.upgradeBrewed();
    world.download();
    await world.run([...PLUGINS, "evergreen"].map((name) => `plugin add ${quote(world.pathOf(name))}`).join("\n"));
    return world;
  }

  private at(path: string): string {
    return join(this.root, path);
  }

  /** The path that the user would type. */
  pathOf(name: string): string {
    const directory = { plain: "cargo/bin", brewed: "brew/bin" }[name] ?? "download";
    return this.at(`${directory}/nu_plugin_${name}`);
  }

  /** The plugin fails to start while `FAILING` has its name. */
  private writePlugin(name: string, directory: string): string {
    fs.mkdirSync(this.at(directory), { recursive: true });
    return scriptPlugin(
      name,
      `[ "$FAILING" = ${name} ] && exit 1\n${minimalPlugin(this.builtFor, name)}`,
      this.at(directory),
    );
  }

  private link(target: string, path: string): void {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.rmSync(path, { force: true });
    fs.symlinkSync(target, path);
  }

  upgradeBrewed(): void {
    fs.rmSync(this.at("brew/cellar"), { recursive: true, force: true });
    this.link(this.writePlugin("brewed", `brew/cellar/1.${++this.brewedVersion}`), this.pathOf("brewed"));
  }

  /** Points the link of `brewed` at a second copy of `plain`. */
  retargetLink(): void {
    this.link(this.writePlugin("plain", "brew/other"), this.pathOf("brewed"));
  }

  hasStableLink(): boolean {
    return basename(fs.readlinkSync(this.pathOf("brewed"))) === "nu_plugin_brewed";
  }

  switchNushell(): void {
    this.engine = this.engine === EARLIEST ? LATEST : EARLIEST;
  }

  download(): void {
    writeFiles({ "install.nu": fs.readFileSync(join(ROOT, "scripts/install.nu")) }, this.at("download"));
    if (!fs.existsSync(this.pathOf("evergreen"))) fs.copyFileSync(EVERGREEN, this.pathOf("evergreen"));
  }

  deleteDownload(): void {
    fs.rmSync(this.at("download"), { recursive: true, force: true });
  }

  /** Puts links to these files first on PATH, as direnv does inside a project, in place of the earlier links. */
  setTemporaryLinks(files: readonly string[]): void {
    fs.rmSync(this.at("projects"), { recursive: true, force: true });
    for (const file of files.filter(fs.existsSync)) {
      this.link(fs.realpathSync(file), this.at(`projects/app/bin/${basename(file)}`));
    }
  }

  /** Replaces the lines of a file that the configuration sources. */
  setConfigLines(lines: string): void {
    fs.writeFileSync(this.at("uses.nu"), lines);
  }

  private start(args: readonly string[], failing = ""): Promise<ProcessResult> {
    const PATH = [this.at("projects/app/bin"), this.at("brew/bin"), "/usr/bin", "/bin"].join(delimiter);
    const env = { HOME: this.root, XDG_CONFIG_HOME: this.at("config"), XDG_DATA_HOME: this.at("data") };
    return runProgram([this.engine.nu, ...args], { cwd: this.root, env: { ...env, PATH, FAILING: failing } });
  }

  run(script: string, failing?: string): Promise<ProcessResult> {
    return this.start(["-c", script], failing);
  }

  runInstaller(...flags: readonly string[]): Promise<ProcessResult> {
    this.download();
    return this.start([this.at("download/install.nu"), ...flags]);
  }

  writeStamp(): string {
    const { ino, mtimeMs } = fs.statSync(this.registry);
    return `${ino} ${mtimeMs}`;
  }

  async observe(): Promise<Observation> {
    const configured = await this.start(["--config", this.at("config/nushell/config.nu"), "-c", OBSERVE]);
    // Some releases run no command if they reject the configuration.
    const { code, stdout, stderr } = configured.code === 0 ? configured : await this.run(OBSERVE);
    if (code !== 0) throw new Error(stderr);
    const isLink = fs.lstatSync(this.at("config/nushell/plugin.msgpackz")).isSymbolicLink();
    return {
      ...JSON.parse(stdout),
      entries: new Map(readEntries(fs.readFileSync(this.registry)).map((entry) => [entry.name, entry])),
      writeStamp: this.writeStamp(),
      fileState: `${isLink} ${fs.statSync(this.registry).mode} ${fs.readdirSync(dirname(this.registry))}`,
    };
  }

  [Symbol.dispose](): void {
    fs.rmSync(this.root, { recursive: true, force: true });
  }
}
