/** A plugin that uses the whole author API, for the tests to run. It is not released. */
import { serve } from "nu-evergreen";
import { calls } from "./calls.ts";
import { faults } from "./faults.ts";
import { values } from "./values.ts";

if (process.env.DEMO_GREETING) console.log(process.env.DEMO_GREETING);

serve({ name: "demo", version: "0.0.0", commands: [...values, ...calls, ...faults] });
