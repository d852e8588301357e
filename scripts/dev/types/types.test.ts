import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../../shared/testing/support/engines.ts";
import { currentDeclarations, hideInternals } from "./declarations.ts";

const files = readdirSync(join(ROOT, "types")).map((file) => `./types/${file}`);

test("types/ is what `make types` writes", async () => {
  const committed = files.map((file) => [file, readFileSync(join(ROOT, file), "utf8")]);
  expect(Object.fromEntries(committed)).toEqual(Object.fromEntries(await currentDeclarations()));
});

test("the declarations type-check on their own, without `skipLibCheck`", async () => {
  const flags = ["--ignoreConfig", "--noEmit", "--strict", "--exactOptionalPropertyTypes", "--module", "nodenext"];
  const tsc = [process.execPath, "node_modules/typescript/bin/tsc", ...flags, "--lib", "esnext", "--listFiles"];
  const { stdout } = await runProgram([...tsc, ...files], { cwd: ROOT });
  const lines = stdout
    .trim()
    .split(/\r?\n/)
    .filter((line) => !/node_modules|^\s/.test(line));
  expect(lines).toEqual(files.map((file) => expect.stringMatching(new RegExp(`${RegExp.escape(file.slice(1))}$`))));
});

test("hideInternals removes the types of internal members and leaves public members unchanged", () => {
  const declared = `/** @internal */
export declare class A {
    /** Public. */
    first: B;
    /**
     * Why.
     * @internal
     */
    readonly wide?: {
        inner: Secret;
    } | Secret;
    /** @internal */
    constructor(secret: Secret);
    /** @internal */
    method(options: {
        secret: Secret;
    }): void;
    last: B;
}
`;
  expect(hideInternals(declared)).toBe(`/** @internal */
export declare class A {
    /** Public. */
    first: B;
    /** @internal */
    readonly wide?: unknown;
    protected constructor();
    last: B;
}
`);
});
