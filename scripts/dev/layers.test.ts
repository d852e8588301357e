import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { exports, imports } from "#package";
import { ROOT } from "../bundled-plugins.ts";

const read = (file) => readFileSync(join(ROOT, file), "utf8");

/** The core's directories, highest first, as the manual's table lists them. */
const LAYERS = /^\| `shared\/` \|.*\n.*\n((?:\|.*\n)+)/m.exec(read("docs/architecture.md"))[1].match(/(?<=^\| `)\w+/gm);

const ENTRY_POINTS = {
  ...imports,
  ...Object.fromEntries(Object.entries(exports).map(([path, it]) => [posix.join("nu-evergreen", path), it.default])),
};

/** Bun's own scanner is not used, because it leaves out imports of types. */
const IMPORT = /(?:^import |^(?:import|export|\}).* from |\b(?:import|require)\()"([^"]+)"/gm;

/** Returns why `file` may not import `specifier`, if it may not. */
function findViolation(file, specifier) {
  const isRelative = specifier.startsWith(".");
  const target = isRelative ? posix.join(posix.dirname(file), specifier) : ENTRY_POINTS[specifier]?.slice(2);
  if (!target || target === "package.json") return undefined;
  const [[top, from], [targetTop, to]] = [file.split("/"), target.split("/")];
  if (top === "plugins") {
    return !isRelative || (targetTop === top && to === from) ? undefined : "a plugin imports only the entry points";
  }
  if (targetTop !== "shared") return "the core imports nothing outside itself";
  // The files at the top of `shared/` are entry points. They are above every layer, and only the demo plugin uses them.
  if (from.endsWith(".ts") || from === "demo") return undefined;
  if (!LAYERS.includes(from)) return `${from} is not in the table of docs/architecture.md`;
  return LAYERS.indexOf(to) >= LAYERS.indexOf(from) ? undefined : `${to} is above ${from}`;
}

const findViolations = (file, source) =>
  [...source.matchAll(IMPORT)].flatMap(([, specifier]) => {
    const violation = findViolation(file, specifier);
    return violation ? `${file} imports ${specifier}: ${violation}` : [];
  });

test("imports run one way", () => {
  const files = [...new Bun.Glob("{plugins,shared}/**/*.ts").scanSync(ROOT)]
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => !/\.(test|check)\.ts$|^plugins\/[^/]+\/testing\//.test(file));
  expect(files.flatMap((file) => findViolations(file, read(file)))).toEqual([]);
});

test.each([
  ["shared/value/a.ts", 'import type { Call } from "../session/call.ts";', "session is above value"],
  ["shared/run/io/a.ts", 'export {\n  serve,\n} from "../../serve/serve.ts";', "serve is above run"],
  ["shared/codec/a.ts", 'const text = await import("#text");', "text is above codec"],
  ["shared/run/a.ts", 'import "nu-evergreen";', "index.ts is above run"],
  ["shared/build/a.ts", 'import "../../scripts/cli.ts";', "nothing outside itself"],
  ["shared/new/a.ts", 'import "../value/value.ts";', "not in the table"],
  ["plugins/len/a.ts", 'import "../ulid/ulid.ts";', "only the entry points"],
  ["plugins/len/a.ts", 'import "../../shared/codec/cursor.ts";', "only the entry points"],
])("%s may not have `%s`", (file, source, reason) => {
  expect(findViolations(file, source)).toEqual([expect.stringContaining(reason)]);
});
