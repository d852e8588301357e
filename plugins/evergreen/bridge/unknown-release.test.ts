import { describe, expect, test } from "bun:test";
import { runProgram } from "../../../shared/testing/nu.ts";
import { EVERGREEN, OLDEST_AND_NEWEST } from "../../../shared/testing/support/engines.ts";
import { ConfigHome, minimalPlugin, pinnedDemo, scriptPlugin } from "../testing/homes.ts";

const failing = (release) => scriptPlugin("bare", minimalPlugin(release, "1", "failing"));

describe.each(OLDEST_AND_NEWEST)("a plugin newer than the table, under $release,", (engine) => {
  const { nu, release } = engine;
  const advice = new RegExp(`built for 0.140.0, and this is Nushell ${release}.*newer evergreen may fix it`, "s");

  test("gets a note from `evergreen add` and `evergreen list`", async () => {
    const home = await new ConfigHome().add(nu, EVERGREEN);
    const script = `[(evergreen add '${failing("0.140.0")}').note.0 ...(evergreen list).note] | to json`;
    const note = expect.stringMatching(/0.140.0 is newer than this evergreen.*upgrade evergreen/);
    expect(JSON.parse((await home.runWithStderr(nu, script)).stdout)).toEqual([note, note, null]);
  });

  test.each(["stdio", "socket"])("is silent in normal use over %s", async (transport) => {
    const home = await new ConfigHome().bridge(nu, scriptPlugin("demo", pinnedDemo("0.140.0", "json", transport)));
    const script =
      "2 | demo double; plugin stop demo; sleep 200ms; 1.. | each {|n| $n } | demo double | first 1; 2 | demo double";
    expect(await home.run(nu, script)).toBe("4");
  });

  test("fails only the call that returns an unreadable range", async () => {
    const home = await new ConfigHome().bridge(nu, failing("0.140.0"));
    const script = "let pid = (bare 1); [(try { garble } catch {|error| $error.debug }) ((bare 1) == $pid)] | to json";
    expect(JSON.parse(await home.run(nu, script))).toEqual([expect.stringMatching(advice), true]);
  });

  test("names both releases when it crashes", async () => {
    const home = await new ConfigHome().bridge(nu, failing("0.140.0"));
    expect(await home.run(nu, "try { crash } catch {|error| $error.msg }")).toMatch(advice);
  });

  test("names both releases when Nushell drops it", async () => {
    const script = "try { garble all }; sleep 1sec";
    const home = await new ConfigHome().bridge(nu, failing("0.140.0"));
    expect((await runProgram([nu, "-c", script], { env: home.env })).stderr).toMatch(advice);
  });

  test("is the only kind whose crash is blamed on evergreen", async () => {
    const home = await new ConfigHome().bridge(nu, failing("0.103.0"));
    expect(await home.run(nu, "try { crash } catch {|error| $error.debug }")).not.toContain("evergreen may");
  });
});
