import { describe, expect, spyOn, test } from "bun:test";
import { loadPlugin } from "./index.ts";
import { ENGINES, LEN } from "./support/engines.ts";

describe.each(ENGINES)("Nushell $release", ({ nu }) => {
  test("check compares types and the order of columns", async () => {
    const plugin = await loadPlugin(LEN, { nu });
    await plugin.check("{a: abc, b: 1.0, c: 1kb} | len a # a comment", "{a: 3, b: 1.0, c: 1000b}");
    await expect(plugin.check("[1.0]", "[1]")).rejects.toThrow("returned [1.0]\n  expected [1]");
    await expect(plugin.check("{a: 1, b: 1}", "{b: 1, a: 1}")).rejects.toThrow("expected {b: 1, a: 1}");
    await expect(plugin.check("{} | len a", "null")).rejects.toThrow("column_not_found");
  });

  test("evaluate returns the value of a pipeline that prints, with every control character", async () => {
    using write = spyOn(process.stdout, "write").mockImplementation(() => true);
    const plugin = await loadPlugin(LEN, { nu });
    const controls = String.fromCharCode(...Array(0xa0).keys());
    expect(await plugin.evaluate("print -n note; 0..<0xa0 | each {|code| char --integer $code }")).toEqual([
      ...controls,
    ]);
    expect(write).toHaveBeenCalledWith("note");
  });

  test("evaluate rejects with a long message on one line", async () => {
    const plugin = await loadPlugin(LEN, { nu });
    await expect(plugin.evaluate("error make {msg: (seq 1 90 | str join ' ')}")).rejects.toThrow(
      Array.from({ length: 90 }, (_, index) => index + 1).join(" "),
    );
  });
});
