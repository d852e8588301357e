/** Returns undefined if the read fails, as it does where there is no `/proc`, or where the file has just gone. */
export function tryRead<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
