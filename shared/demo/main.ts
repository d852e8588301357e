/**
 * A plugin that uses the whole author API, for the tests to run. It is not released. Each file has the commands for one
 * topic, and the `*.test.nu` files beside them run those commands under real Nushell releases.
 */
import "./print-on-import.ts";
import { serve } from "nu-evergreen";
import { calls } from "./calls.ts";
import { cells } from "./cells.ts";
import { custom } from "./custom.ts";
import { failures } from "./failures.ts";
import { formats } from "./formats.ts";
import { live } from "./live.ts";
import { misbehaving } from "./misbehaving.ts";
import { mistakes } from "./mistakes.ts";
import { recipes } from "./recipes.ts";
import { streams } from "./streams.ts";
import { values } from "./values.ts";

serve({
  name: "demo",
  version: "0.0.0",
  commands: [
    ...values,
    ...cells,
    ...calls,
    ...custom,
    ...streams,
    ...live,
    ...misbehaving,
    ...mistakes,
    ...failures,
    ...formats,
    ...recipes,
  ],
});
