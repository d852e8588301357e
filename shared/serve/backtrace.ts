/** Formats a bug for the plugin author: its stack, the source lines that can be found, and its causes. */
import { readFileSync } from "node:fs";
import { describeThrown } from "../value/error.ts";

const MAX_CAUSES = 8;

/** `nu-evergreen run` and the test kit set NU_PLUGIN_BACKTRACE. */
export function isBacktraceEnabled(): boolean {
  return !["", "0", undefined].includes(process.env.NU_PLUGIN_BACKTRACE);
}

export function formatBacktrace(thrown: unknown): string | undefined {
  if (!isBacktraceEnabled()) return undefined;
  const parts: string[] = [];
  let error = thrown;
  for (; error instanceof Error && parts.length < MAX_CAUSES; error = error.cause) {
    const frames = (error.stack ?? "").split("\n").filter(isAuthorFrame);
    parts.push([String(error), ...frames.flatMap((frame) => [frame.trim(), ...readSourceLine(frame)])].join("\n"));
  }
  if (error !== undefined && !(error instanceof Error)) parts.push(describeThrown(error));
  return parts.join("\n\ncaused by ");
}

/** Leaves out the core's own frames, which are the same under every handler. */
function isAuthorFrame(line: string): boolean {
  return (
    /^\s+at .*:[1-9]/.test(line) &&
    !/node_modules[\\/]nu-evergreen[\\/]shared[\\/](?:transport|run|serve|session)\b/.test(line)
  );
}

function readSourceLine(frame: string): string[] {
  const [, path = "", line] = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+)(?::\d+)?\)?$/.exec(frame) ?? [];
  if (!line || path.includes("node_modules")) return [];
  try {
    const text = readFileSync(path, "utf8").split("\n")[Number(line) - 1]?.trim();
    // A very long line comes from a compiled plugin's minified bundle, and is of no use.
    return text && text.length <= 200 ? [`  ${line} | ${text}`] : [];
  } catch {
    return [];
  }
}
