/** Resolves symbolic links in the path of a file that another process may be replacing. */
import { existsSync, realpathSync } from "node:fs";

const MAX_ATTEMPTS = 100;

/**
 * Bun's `realpath` fails with ENOENT if a rename replaces the file during the call, although the path never ceased to
 * exist. That is how the registry is written and how plugins are upgraded, so the call is retried.
 */
export function realPath(path: string, resolve: (path: string) => string = realpathSync): string {
  for (let attempt = 1; ; attempt++) {
    try {
      return resolve(path);
    } catch (error) {
      const wasReplaced = (error as NodeJS.ErrnoException).code === "ENOENT" && existsSync(path);
      if (!wasReplaced || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}
