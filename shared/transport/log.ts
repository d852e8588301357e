import { fchmodSync, fstatSync, openSync } from "node:fs";
import { resolve } from "node:path";
import type { Log } from "../codec/channel.ts";
import type { Cursor } from "../codec/cursor.ts";
import { toJson } from "../codec/json.ts";
import { describeThrown } from "../value/error.ts";
import { warn, writeAll } from "./print.ts";

/** Returns the log that NU_PLUGIN_LOG names, if it is set. */
export function logFromEnvironment(program: string): Log | undefined {
  const { NU_PLUGIN_LOG: path, PWD: directory = "." } = process.env;
  if (!path) return undefined;
  // Nushell starts a plugin in the executable's directory, but passes its own current directory as PWD.
  return openLog(resolve(directory, path), (error) => warn(program, `cannot write the log: ${describeThrown(error)}`));
}

/** Opens a log with one JSON line for each message. It contains user data, so its mode is 600. */
function openLog(path: string, onError: (error: unknown) => void): Log {
  let file: number | undefined;
  try {
    const opened = openSync(path, "a", 0o600);
    if (fstatSync(opened).isFile()) fchmodSync(opened, 0o600);
    file = opened;
  } catch (error) {
    onError(error);
  }
  return (direction, frame, isOversized) => {
    if (file === undefined) return;
    const entry = `"time":"${new Date().toISOString()}","pid":${process.pid},"direction":"${direction}"`;
    try {
      writeAll(file, `{${entry},${formatMessage(frame, isOversized)}}\n`);
    } catch (error) {
      file = undefined;
      onError(error);
    }
  };
}

function formatMessage(frame: Cursor, isOversized: boolean): string {
  if (isOversized) return '"omitted":"over the size limit"';
  try {
    return `"message":${toJson(frame.fork())}`;
  } catch {
    return '"omitted":"too large or too deep for JSON"';
  }
}
