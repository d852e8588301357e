/**
 * Generates the package's type declarations, one file for each entry point. They are committed, because an install from
 * a git URL may not be allowed to run a script that generates them.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import { exports } from "#package";
import { createTempDirectory, runProgram } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";

/** The references provide `bun:test`, `import.meta.dir` and `Temporal` to a project whose tsconfig.json omits them. */
const HEADER = `// Written by \`make types\` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
`;

/** Matches a member marked `@internal` as tsc prints it: its comment, its first line and its continuation lines. */
const INTERNAL_MEMBER = /^( +)\/\*\*(?:(?!\*\/).)*?@internal\b.*?\*\/\n\1([^\n]*)\n(?:\1[ }\])][^\n]*\n)*/gms;

/**
 * Hides members marked `@internal`. Methods are removed. A property keeps its name, so that an object of a similar shape
 * is not accepted as a `Command` or an `Opaque`, but its type becomes `unknown`, so that no internal types are pulled in.
 */
export function hideInternals(declarations: string): string {
  return declarations.replace(INTERNAL_MEMBER, (_, indent: string, member: string) => {
    if (member.startsWith("constructor(")) return `${indent}protected constructor();\n`;
    const property = /^(?:(?:static|readonly|protected) )*(?:[\w$]+|\[[\w$.]+\])\??(?=:)/.exec(member)?.[0];
    return property ? `${indent}/** @internal */\n${indent}${property}: unknown;\n` : "";
  });
}

async function emitDeclarations(): Promise<string> {
  const outDir = createTempDirectory();
  const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--newLine", "lf"];
  const tsc = [process.execPath, "node_modules/typescript/bin/tsc", ...flags, "--rootDir", ".", "--outDir", outDir];
  const { code, stdout, stderr } = await runProgram(tsc, { cwd: ROOT });
  if (code !== 0) throw new Error(stdout + stderr);
  for (const file of new Bun.Glob("**/*.d.ts").scanSync({ cwd: outDir, absolute: true })) {
    writeFileSync(file, hideInternals(readFileSync(file, "utf8")));
  }
  return outDir;
}

/** The up-to-date contents of each declaration file, by its path from the project's root. */
export async function currentDeclarations(): Promise<Map<string, string>> {
  const cwd = await emitDeclarations();
  const files = new Map<string, string>();
  for (const entry of Object.values(exports)) {
    const input = join(cwd, entry.default.replace(/\.ts$/, ".d.ts"));
    const plugins = [dts({ cwd, dtsOnly: true, generator: "oxc", tsconfig: false })];
    await using bundle = await rolldown({ cwd, input, plugins, external: /^(?:node:|bun\b)/ });
    const { output } = await bundle.generate({ format: "es" });
    const body = output[0].code.replace(/^\/\/#(?:end)?region.*\n?/gm, "").trimEnd();
    // Without a list of exports, a declaration file exports all that it declares.
    files.set(entry.types, `${HEADER}${body}\nexport {};\n`);
  }
  return files;
}
