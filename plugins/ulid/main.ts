import { serve } from "nu-evergreen";
import { version } from "#package";
import { making } from "./making.ts";
import { reading } from "./reading.ts";

serve({ name: "ulid", version, commands: [...making, ...reading] });
