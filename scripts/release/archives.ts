/** Packs a staged directory as .zip for Windows, and as .tar.gz and .tar.xz for other platforms. */
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { zipSync } from "fflate";
import { runTool } from "./system-tools.ts";
import { hostTarget } from "./targets.ts";

const MIB = 2 ** 20;

/** BusyBox, which provides Alpine's tar, rejects an archive as corrupt if it has a larger dictionary or a BCJ filter. */
const MAX_BUSYBOX_DICTIONARY_BYTES = 64 * MIB;

export function archiveExtensions(target: string): readonly string[] {
  return target.startsWith("windows") ? ["zip"] : ["tar.gz", "tar.xz"];
}

/** Most of each executable is the same runtime. xz stores it once if the dictionary reaches back to the previous file. */
export function xzOptions(target: string, largestFile: number): string {
  const neededBytes = Math.max(MAX_BUSYBOX_DICTIONARY_BYTES, Math.ceil((largestFile * 1.1) / MIB) * MIB);
  const dictionaryBytes = target.endsWith("musl") ? MAX_BUSYBOX_DICTIONARY_BYTES : neededBytes;
  // Only the native build gets the slower preset. It is the one to publish, and is half the size of a cross-compiled one.
  return `--lzma2=preset=${target === hostTarget() ? "6" : "3"},dict=${dictionaryBytes}`;
}

/** Packs `folder` into archives beside it, and returns their paths. */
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
    // With more threads, xz compresses blocks independently and cannot share the runtime between them.
    runTool(["xz", "--threads=1", xzOptions(target, largest), `${name}.tar`], dirname(folder));
  }
  return archiveExtensions(target).map((extension) => `${folder}.${extension}`);
}
