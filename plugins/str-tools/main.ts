import { serve } from "nu-evergreen";
import { version } from "#package";
import { GROUPS } from "./groups.ts";

serve({ name: "str_tools", version, sleepsWhenIdle: true, commands: Object.values(GROUPS).flat() });
