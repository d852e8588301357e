/**
 * The package's declarations, one file for each export. They are committed, since an install from a git URL may run no
 * script that could make them.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import { exports } from "#package";
import { runProgram, scratchFolder } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";

/** The references give a project that has not asked for them `bun:test`, `import.meta.dir` and `Temporal`. */
const HEAD = `// Written by \`make types\` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
`;

/** A member as tsc prints it: its comment, its first line, and the lines that are deeper or that close it. */
const INTERNAL = /^( +)\/\*\*(?:(?!\*\/).)*?@internal\b.*?\*\/\n\1([^\n]*)\n(?:\1[ }\])][^\n]*\n)*/gms;

/**
 * A property keeps its name, so that no look-alike passes for a `Command` or an `Opaque`, but loses its type, which
 * would bring the core's own along. Methods go.
 */
export function hideInternals(declarations: string): string {
  return declarations.replace(INTERNAL, (_, indent: string, member: string) => {
    if (member.startsWith("constructor(")) return `${indent}protected constructor();\n`;
    const property = /^(?:(?:static|readonly|protected) )*(?:[\w$]+|\[[\w$.]+\])\??(?=:)/.exec(member)?.[0];
    return property ? `${indent}/** @internal */\n${indent}${property}: unknown;\n` : "";
  });
}

async function emit(): Promise<string> {
  const outDir = scratchFolder();
  const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--newLine", "lf"];
  const tsc = [process.execPath, "node_modules/typescript/bin/tsc", ...flags, "--rootDir", ".", "--outDir", outDir];
  const { code, stdout, stderr } = await runProgram(tsc, { cwd: ROOT });
  if (code !== 0) throw new Error(stdout + stderr);
  for (const file of new Bun.Glob("**/*.d.ts").scanSync({ cwd: outDir, absolute: true })) {
    writeFileSync(file, hideInternals(readFileSync(file, "utf8")));
  }
  return outDir;
}

/** The text that each file should have, by its path from the root. */
export async function currentDeclarations(): Promise<Map<string, string>> {
  const cwd = await emit();
  const files = new Map<string, string>();
  for (const entry of Object.values(exports)) {
    const input = join(cwd, entry.default.replace(/\.ts$/, ".d.ts"));
    const plugins = [dts({ cwd, dtsOnly: true, generator: "oxc", tsconfig: false })];
    await using bundle = await rolldown({ cwd, input, plugins, external: /^(?:node:|bun\b)/ });
    const { output } = await bundle.generate({ format: "es" });
    const body = output[0].code.replace(/^\/\/#(?:end)?region.*\n?/gm, "").trimEnd();
    // Without a list of exports, a declaration file exports all that it declares.
    files.set(entry.types, `${HEAD}${body}\nexport {};\n`);
  }
  return files;
}
