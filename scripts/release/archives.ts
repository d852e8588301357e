import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { zipSync } from "fflate";
import { runTool } from "./system-tools.ts";
import { hostTarget } from "./targets.ts";

const MIB = 2 ** 20;

/** BusyBox, which is Alpine's tar, calls an archive with a larger window corrupt. So it does one with a BCJ filter. */
const MAX_BUSYBOX_DICTIONARY_BYTES = 64 * MIB;

export function archiveExtensions(target: string): readonly string[] {
  return target.startsWith("windows") ? ["zip"] : ["tar.gz", "tar.xz"];
}

/** The executables are mostly the same runtime, which is stored once if the window reaches back to the one before. */
export function xzOptions(target: string, largestFile: number): string {
  const reach = Math.max(MAX_BUSYBOX_DICTIONARY_BYTES, Math.ceil((largestFile * 1.1) / MIB) * MIB);
  const window = target.endsWith("musl") ? MAX_BUSYBOX_DICTIONARY_BYTES : reach;
  // The slow search is kept for the native build: it is the one to publish, and half the size of the others.
  return `--lzma2=preset=${target === hostTarget() ? "6" : "3"},dict=${window}`;
}

/** Packs `folder` into archives beside it, and gives their paths. */
export function createArchives(folder: string, target: string): string[] {
  const name = basename(folder);
  const files = readdirSync(folder).sort();
  if (archiveExtensions(target).includes("zip")) {
    const entries = files.map((file) => [`${name}/${file}`, readFileSync(join(folder, file))]);
    writeFileSync(`${folder}.zip`, zipSync(Object.fromEntries(entries)));
  } else {
    const largest = Math.max(...files.map((file) => statSync(join(folder, file)).size));
    runTool(["tar", "-cf", `${name}.tar`, ...files.map((file) => `${name}/${file}`)], dirname(folder));
    writeFileSync(`${folder}.tar.gz`, Bun.gzipSync(readFileSync(`${folder}.tar`)));
    // With more threads xz cuts its input into blocks that share nothing.
    runTool(["xz", "--threads=1", xzOptions(target, largest), `${name}.tar`], dirname(folder));
  }
  return archiveExtensions(target).map((extension) => `${folder}.${extension}`);
}
