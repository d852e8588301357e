/** One user's history with evergreen from start to end, typed at a prompt, with a config.nu that names the plugins. */
import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runProgram } from "../../shared/testing/nu.ts";
import { EVERGREEN, LATEST, NPM_ENGINES, ROOT } from "../../shared/testing/support/engines.ts";
import { openTerminal } from "../../shared/testing/support/terminal.ts";
import { quote } from "../../shared/value/quote.ts";
import { ConfigHome, minimalPlugin, scriptPlugin } from "./testing/homes.ts";

const engine = (minor) => [LATEST, ...NPM_ENGINES].find((each) => each.minor === minor);

test.skipIf(process.platform === "win32")(
  "a plugin keeps working from install to uninstall, through upgrades, a rebuild and a downgrade",
  async () => {
    const home = new ConfigHome();
    const config = join(home.folder, "nushell/config.nu");
    const settings = "$env.config = {show_banner: false}\n$env.PROMPT_COMMAND = {|| 'PROMPT' }\nplugin use inc\n";
    const inc = (release, version) => scriptPlugin("inc", minimalPlugin(release, version, "range"), home.folder);

    /** The configuration sets the prompt, so seeing it proves that Nushell accepted the configuration. */
    async function atPrompt(minor, ...steps) {
      using shell = openTerminal([engine(minor).nu, "--no-history"], home.folder);
      expect(await shell.waitFor(/PROMPT/)).not.toContain("Error");
      for (const [line, shown] of steps) {
        shell.type(`${line}\r`);
        await shell.waitFor(shown);
        await shell.ready();
      }
    }
    const works = (version) => [`$'got=(bare ${version} | describe)'`, /got=int/];
    async function install(minor, ...flags) {
      const args = [
        join(ROOT, "scripts/install.nu"),
        "evergreen",
        "--from",
        dirname(EVERGREEN),
        "--dir",
        "bin",
        ...flags,
      ];
      return (await runProgram([engine(minor).nu, ...args], { cwd: home.folder, env: home.env })).stdout;
    }

    await home.run(engine(101).nu, `plugin add ${quote(inc("0.101.0", "1"))}`);
    writeFileSync(join(home.folder, "nushell/env.nu"), "");
    writeFileSync(config, settings);
    expect(await install(101)).toMatch(/an upgrade will break them: inc\.\n.*-c "evergreen add --all"\n$/);
    expect(await home.run(engine(101).nu, "evergreen list | get status.1")).toBe("current");
    writeFileSync(config, `${settings}plugin use evergreen\n`);
    await atPrompt(101, ["evergreen add --all | ignore", /Restart Nushell to use inc/]);
    await atPrompt(101, works("1"));

    for (const minor of [109, LATEST.minor]) await atPrompt(minor, works("1"));

    inc("0.115.1", "2");
    await atPrompt(115, ["evergreen add | ignore", /Restart Nushell to use inc/]);
    await atPrompt(115, works("2"));

    await atPrompt(107, works("2"));

    expect(await install(107, "--uninstall")).toMatch(/^Kept evergreen.*config\.nu:4/);
    await atPrompt(107, works("2"));
    writeFileSync(config, settings);
    expect(await install(107, "--uninstall")).toContain("inc is off the bridge and still registered");
    await atPrompt(107, ["$'shell=(plugin list | get 0.shell | describe)'", /shell=nothing/]);
    await atPrompt(115, works("2"));
  },
);
