import { fchmodSync, fstatSync, openSync } from "node:fs";
import type { Cursor } from "../codec/cursor.ts";
import type { FrameNote } from "../codec/framer.ts";
import { toJson } from "../codec/json.ts";
import { writeAll } from "./print.ts";

export type Log = (direction: "in" | "out", frame: Cursor, note: FrameNote) => void;

/** Appends messages as JSON lines. They hold the user's data, so only the owner may read the file. */
export function openLog(path: string, onFailure: (error: unknown) => void): Log {
  let file: number | undefined;
  try {
    const opened = openSync(path, "a", 0o600);
    if (fstatSync(opened).isFile()) fchmodSync(opened, 0o600);
    file = opened;
  } catch (error) {
    onFailure(error);
  }
  return (direction, frame, note) => {
    if (file === undefined) return;
    const entry = `"time":"${new Date().toISOString()}","pid":${process.pid},"direction":"${direction}"`;
    try {
      writeAll(file, `{${entry},${describe(frame, note)}}\n`);
    } catch (error) {
      file = undefined;
      onFailure(error);
    }
  };
}

function describe(frame: Cursor, note: FrameNote): string {
  if (note === "oversized") return '"omitted":"over the size limit"';
  try {
    return `"message":${toJson(frame.fork())}`;
  } catch {
    return '"omitted":"too large or too deep for JSON"';
  }
}
