/**
 * The least that a Bun program can do as a plugin: a blocking read, then a ready-made reply. It uses none of our core,
 * so it is the floor for single calls and first calls. It cannot describe itself, so it runs under `noop`'s signature.
 */
import { readSync, writeSync } from "node:fs";

// The messages are MessagePack, written as strings with one character for each byte.
const CALL_PREFIX = "\x81\xa4Call\x92";
const REPLY_PREFIX = "\x81\xacCallResponse\x92";
const REPLY_SUFFIX =
  "\x81\xacPipelineData\x81\xa5Value\x92\x81\xa3Int\x82\xa3val\x00\xa4span\x82\xa5start\x00\xa3end\x00\xc0";

const buffer = Buffer.allocUnsafe(4096);

function receive(): string {
  return buffer.toString("latin1", 0, readSync(0, buffer));
}

function send(message: string): void {
  writeSync(1, Buffer.from(message, "latin1"));
}

send("\x07msgpack");
// Reply with the engine's own Hello, but with an empty list for its last field, the features.
const hello = receive();
send(`${hello.slice(0, hello.indexOf("features"))}features\x90`);

for (let message = receive(); message !== ""; message = receive()) {
  const start = message.indexOf(CALL_PREFIX);
  if (start < 0) continue;
  const id = message.slice(start + CALL_PREFIX.length, message.indexOf("\x81\xa3Run", start));
  send(REPLY_PREFIX + id + REPLY_SUFFIX);
}
