/**
 * `bun pinned.ts RELEASE ENCODING [waits] [socket]`: the demo plugin, pinned to one release like a Rust plugin, so
 * that the tests need no Rust. It uses that release's dialect, and exits on another release's Hello. With `waits` it
 * sends its Hello only after the engine's, and with `socket` it offers `LocalSocket`.
 */

import { Channel, type Encoding } from "../../../shared/codec/channel.ts";
import { Writer } from "../../../shared/codec/writer.ts";
import { calls } from "../../../shared/demo/calls.ts";
import { custom } from "../../../shared/demo/custom.ts";
import { misbehaving } from "../../../shared/demo/misbehaving.ts";
import { values } from "../../../shared/demo/values.ts";
import { readHello } from "../../../shared/protocol/handshake.ts";
import { createService } from "../../../shared/serve/service.ts";
import { Connection } from "../../../shared/session/connection.ts";
import { hello } from "../../../shared/testing/support/messages.ts";
import { BufferedWriter } from "../../../shared/transport/buffered-writer.ts";
import { systemClock } from "../../../shared/transport/clock.ts";
import { connectToEngine, stdioTransport, type TransportListener } from "../bridge/transports.ts";

const [release, encoding, ...options] = process.argv.slice(2) as [string, Encoding, ...string[]];
const socket = process.argv.at(-2) === "--local-socket" ? process.argv.at(-1) : undefined;
const minorOf = (version: string): string | undefined => version.split(".")[1];

const listener: TransportListener = {
  data: (chunk) => outer.reader.push(chunk),
  end: () => process.exit(0),
};
const transport = socket ? await connectToEngine(socket, listener) : stdioTransport(listener);

const outer = new Channel({
  encoding,
  write: (bytes) => transport.writer.write(bytes),
  deliver(frame) {
    if (frame.fork().variant() !== "Hello") return inner.data(frame.rest());
    if (options.includes("waits")) sendHello();
    if (minorOf(readHello(frame).version) !== minorOf(release)) process.exit(1);
  },
});

let hasSentHello = false;
const inner = new Connection({
  service: createService("1.0.0", [...values, ...calls, ...custom, ...misbehaving]),
  encoding: "msgpack",
  output: new BufferedWriter({ write: (bytes) => void (hasSentHello && outer.write(bytes)) }, console.error),
  clock: systemClock,
  warn: console.error,
  onEnd: () => void transport.writer.drained().then(() => process.exit(0)),
});

function sendHello(): void {
  const features = options.includes("socket") ? [{ name: "LocalSocket" }] : [];
  const message = new Writer().plain(hello(release, { features })).view();
  inner.data(message);
  outer.write(message);
  hasSentHello = true;
}

if (!socket) console.log = console.error;
if (!options.includes("waits")) sendHello();
