import { serve } from "nu-evergreen";
import { version } from "#package";
import { ascii } from "./ascii/commands.ts";
import { cleaning } from "./cleaning/commands.ts";
import { inside } from "./inside/commands.ts";
import { layout } from "./layout/commands.ts";
import { wrapping } from "./wrapping/commands.ts";

serve({ name: "str_tools", version, commands: [...layout, ...wrapping, ...inside, ...cleaning, ...ascii] });
