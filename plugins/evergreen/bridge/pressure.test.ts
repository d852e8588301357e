import { expect, test } from "bun:test";
import { DEMO, NEWEST } from "../../../shared/testing/support/engines.ts";
import { ConfigHome, execProgram, scriptPlugin } from "../testing/homes.ts";

test("threads drop thousands of handles while others pass large values", async () => {
  const script = `let large = ('' | fill -w 2000 | str replace --all ' ' ('' | fill -w 1000))
    1..6 | par-each --threads 6 {|n|
      if $n mod 2 == 0 { 4000 | demo counter | demo bump | length } else { 1..4 | each { $large | demo echo | str length } | math sum }
    } | sort | to nuon`;
  const home = await new ConfigHome().bridge(NEWEST.nu, scriptPlugin("demo", execProgram(DEMO)));
  expect(await home.run(NEWEST.nu, script)).toBe("[4000, 4000, 4000, 8000000, 8000000, 8000000]");
});
