/** Reads the real messages that `scripts/dev/bridge/record.ts` has recorded from each release. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Cursor } from "../../../shared/codec/cursor.ts";
import { JsonReader } from "../../../shared/codec/json.ts";

export const RECORDINGS: string = join(import.meta.dir, "recordings");

export interface Recording {
  readonly minor: number;
  /** Each message as MessagePack, by its label: `SCENARIO: SENDER: KIND`. Fork a cursor before reading it. */
  readonly messages: ReadonlyMap<string, Cursor>;
}

/** Oldest first. */
export function loadRecordings(): Recording[] {
  const recordings = readdirSync(RECORDINGS).map((name): Recording => {
    const messages = new Map<string, Cursor>();
    new JsonReader((line) => messages.set(line.variant(), line)).push(readFileSync(join(RECORDINGS, name)));
    return { minor: Number(name.split(".")[1]), messages };
  });
  return recordings.sort((a, b) => a.minor - b.minor);
}
