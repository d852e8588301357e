import { serve } from "nu-evergreen";
import { version } from "#package";
import { cleaning } from "./cleaning/commands.ts";
import { inside } from "./inside/commands.ts";
import { layout } from "./layout/commands.ts";

serve({ name: "str_tools", version, commands: [...layout, ...inside, ...cleaning] });
