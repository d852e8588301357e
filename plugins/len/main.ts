import { serve } from "nu-evergreen";
import { serveJsonRpc } from "#json-rpc";
import { version } from "#package";
import { len } from "./commands.ts";

// Nushell up to 0.44 starts a plugin with no arguments.
if (process.argv.length === 2) serveJsonRpc("nu_plugin_len", len);
else serve({ name: "len", version, sleepsWhenIdle: true, commands: [len] });
