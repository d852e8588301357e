export const FORMATS = ["brotli", "flate", "zlib", "gzip"] as const;

export type CompressionFormat = (typeof FORMATS)[number];

let library: typeof import("node:zlib") | undefined;

/** Loads `node:zlib` on first use, because it also loads Node's streams. */
export function loadZlib(): typeof import("node:zlib") {
  library ??= require("node:zlib") as typeof import("node:zlib");
  return library;
}
