/**
 * `nu_plugin_str_tools`: Unicode-aware text commands. Each folder implements one group of commands. Its `commands.ts`
 * declares them and validates their arguments, and its other files are algorithms that know nothing of Nushell. The
 * files beside this one are shared between folders, and `#text` provides grapheme clusters and display widths.
 */
import { serve } from "nu-evergreen";
import { version } from "#package";
import { GROUPS } from "./groups.ts";

serve({ name: "str_tools", version, sleepsWhenIdle: true, commands: Object.values(GROUPS).flat() });
