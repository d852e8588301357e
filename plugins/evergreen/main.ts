/**
 * `nu_plugin_evergreen` has two roles. As a plugin, it provides the `evergreen` commands (`commands.ts`), which inspect
 * other plugins and edit their registry entries. As the `--shell` of such an entry, it is the bridge (`bridge/`).
 */
import { serve } from "nu-evergreen";
import { version } from "#package";
import { runBridge } from "./bridge/index.ts";
import { commands } from "./commands.ts";

// For an entry with a `--shell`, Nushell puts the plugin's path before the usual arguments.
const [plugin, mode, socket] = process.argv.slice(2);
if (plugin && (mode === "--stdio" || (mode === "--local-socket" && socket))) void runBridge(plugin, socket);
else serve({ name: "evergreen", version, commands });
