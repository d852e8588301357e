/**
 * `make screenshot`: takes the README's picture. It types into a real Nushell in a real terminal emulator, so the
 * alignment in the picture is the terminal's own judgement. The make target runs this on a virtual X display.
 */
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, defaultNu } from "../../../shared/testing/nu.ts";
import { STR_TOOLS } from "../../../shared/testing/support/engines.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ROOT } from "../../bundled-plugins.ts";

const PACKAGES =
  "xvfb xauth xfce4-terminal xdotool imagemagick fonts-dejavu-core fonts-noto-cjk fonts-noto-color-emoji";

const CITIES = "[[city code]; [Zürich ZRH] [東京 TYO] [서울특별시 SEL] ['🗽 NYC' JFK]]";
const PRINT = "format pattern '{city} {code}' | to text";
const LINES = [`$cities | update city { fill -w 12 -c . } | ${PRINT}`, `$cities | str pad 12 -c . city | ${PRINT}`];

function run(...command: string[]): void {
  if (!Bun.which(command[0] as string)) throw new Error(`${command[0]} is missing. On Debian, install: ${PACKAGES}`);
  if (!Bun.spawnSync(command, { stderr: "inherit" }).success) throw new Error(`${command[0]} failed`);
}

const home = createTempDirectory();
const config = join(home, "config.nu");
const env = join(home, "env.nu");
const registry = join(home, "plugin.msgpackz");
const ready = join(home, "ready");
const settings = [
  "$env.config.show_banner = false",
  "$env.config.show_hints = false",
  "$env.PROMPT_COMMAND = ''",
  "$env.PROMPT_COMMAND_RIGHT = ''",
  `$env.config.hooks.pre_prompt = [{|| touch ${quote(ready)} }]`,
  `let cities = ${CITIES}`,
];
writeFileSync(env, "");
writeFileSync(config, settings.join("\n"));
run(defaultNu(), "--no-config-file", "-c", `plugin add --plugin-config ${quote(registry)} ${quote(STR_TOOLS)}`);
run("xfce4-terminal", "--version");

const window = ["--disable-server", "--hide-menubar", "--hide-scrollbar", "--geometry=90x12+0+0"];
const shell = [defaultNu(), "--no-history", "--config", config, "--env-config", env, "--plugin-config", registry];
const terminal = Bun.spawn(["xfce4-terminal", ...window, "--font=DejaVu Sans Mono 13", "--execute", ...shell], {
  env: { ...process.env, HOME: home, XDG_CONFIG_HOME: home, LANG: "C.UTF-8" },
  stderr: "ignore",
});

async function waitForPrompt(): Promise<void> {
  while (!existsSync(ready)) {
    if (terminal.exitCode !== null) throw new Error("The terminal exited before Nushell showed a prompt");
    await Bun.sleep(50);
  }
  await Bun.file(ready).delete();
  // The hook runs just before the prompt is drawn.
  await Bun.sleep(500);
}

try {
  await waitForPrompt();
  // There is no window manager, so the keyboard goes to the window under the pointer.
  run("xdotool", "mousemove", "20", "20");
  for (const line of LINES) {
    run("xdotool", "type", `${line}\r`);
    await waitForPrompt();
  }
  const crop = ["-trim", "-bordercolor", "black", "-border", "12", "+repage", "-strip"];
  run("import", "-window", "root", join(home, "screen.png"));
  run("convert", join(home, "screen.png"), ...crop, join(ROOT, "docs/terminal.png"));
} finally {
  terminal.kill();
}
