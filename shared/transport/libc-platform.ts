/** What the terminal support and the bridge both need to call the C library. Each loads its own list of functions. */

export const IS_MACOS: boolean = process.platform === "darwin";

/** musl's loader also accepts glibc's file name. */
export const LIBC_FILE: string = IS_MACOS ? "/usr/lib/libSystem.B.dylib" : "libc.so.6";

/** Returns a zeroed buffer that is large enough for any C structure that we pass, on any supported system. */
export function allocateStruct(): Buffer {
  return Buffer.alloc(512);
}
