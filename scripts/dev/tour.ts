/** `make run`: demonstrates the plugins in a Nushell that neither reads nor writes the user's configuration. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { defaultNu, nuCommand } from "../../shared/testing/nu.ts";
import { quote } from "../../shared/value/quote.ts";
import { ROOT } from "../bundled-plugins.ts";

const EXAMPLES = [
  "ls | get name | len",
  "random ulid | parse ulid",
  "'東京' | str width",
  "[[city]; [Zürich] [東京] [서울특별시]] | str truncate 7 city | str pad 8 -c . city",
];

const dist = join(ROOT, "dist");
const executables = readdirSync(dist)
  .filter((name) => name.startsWith("nu_plugin_"))
  .map((name) => join(dist, name));
const steps = EXAMPLES.map((pipeline) => `print ${quote(`\n> ${pipeline}`)}; print (${pipeline})`);
const script = ["print $'Nushell ((version).version)'", ...steps].join("\n");
const command = [...nuCommand(defaultNu(), executables), "--commands", script];
process.exitCode = await Bun.spawn(command, { stdio: ["inherit", "inherit", "inherit"] }).exited;
