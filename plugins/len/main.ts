/**
 * `nu_plugin_len`, the smallest bundled plugin. `commands.ts` declares its one command, and `units.ts` has a way to
 * count for each of that command's flags.
 */
import { serve } from "nu-evergreen";
import { serveJsonRpc } from "#json-rpc";
import { version } from "#package";
import { len } from "./commands.ts";

// Nushell up to 0.44 starts a plugin with no arguments, and speaks JSON-RPC.
if (process.argv.length === 2) serveJsonRpc("nu_plugin_len", len);
else serve({ name: "len", version, sleepsWhenIdle: true, commands: [len] });
