/** What an author sees of a bug on request: its stack, the lines of source that can be found, and its causes. */
import { readFileSync } from "node:fs";
import { describeThrown } from "../value/error.ts";

const MOST_CAUSES = 8;

/** `nu-evergreen run` and the test kit set this. */
export function isBacktraceEnabled(): boolean {
  return !["", "0", undefined].includes(process.env.NU_PLUGIN_BACKTRACE);
}

export function formatBacktrace(thrown: unknown): string | undefined {
  if (!isBacktraceEnabled()) return undefined;
  const parts: string[] = [];
  let error = thrown;
  for (; error instanceof Error && parts.length < MOST_CAUSES; error = error.cause) {
    const frames = (error.stack ?? "").split("\n").filter(isAuthors);
    parts.push([String(error), ...frames.flatMap((frame) => [frame.trim(), ...sourceOf(frame)])].join("\n"));
  }
  if (error !== undefined && !(error instanceof Error)) parts.push(describeThrown(error));
  return parts.join("\n\ncaused by ");
}

/** The kit's own frames are the same under every handler. */
function isAuthors(line: string): boolean {
  return (
    /^\s+at .*:[1-9]/.test(line) &&
    !/node_modules[\\/]nu-evergreen[\\/]shared[\\/](?:transport|run|serve|session)\b/.test(line)
  );
}

function sourceOf(frame: string): string[] {
  const [, path = "", line] = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+)(?::\d+)?\)?$/.exec(frame) ?? [];
  if (!line || path.includes("node_modules")) return [];
  try {
    const text = readFileSync(path, "utf8").split("\n")[Number(line) - 1]?.trim();
    // A compiled plugin can read its own bundle, whose lines are of no use.
    return text && text.length <= 200 ? [`  ${line} | ${text}`] : [];
  } catch {
    return [];
  }
}
