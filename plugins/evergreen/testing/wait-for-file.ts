import { existsSync, readFileSync, statSync } from "node:fs";

/** Waits until another process has written to the file, and returns its text. The test's timeout ends the wait. */
export async function waitForFile(path: string): Promise<string> {
  while (!existsSync(path) || statSync(path).size === 0) await Bun.sleep(20);
  return readFileSync(path, "utf8");
}
