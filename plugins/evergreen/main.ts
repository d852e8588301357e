import { serve } from "nu-evergreen";
import { version } from "#package";
import { runBridge } from "./bridge/index.ts";
import { commands } from "./commands.ts";

// `plugin add --shell` has Nushell put the other plugin's path before its usual arguments.
const [plugin, mode, socket] = process.argv.slice(2);
if (plugin && (mode === "--stdio" || (mode === "--local-socket" && socket))) void runBridge(plugin, socket);
else serve({ name: "evergreen", version, commands });
