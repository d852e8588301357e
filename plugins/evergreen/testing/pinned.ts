/**
 * `bun pinned.ts RELEASE ENCODING [waits|stubborn|socket]`: the demo plugin, as if it were built for one release. It speaks that one's
 * dialect, and exits if another greets it. It stands in for a Rust plugin, so that the tests need no Rust.
 */

import { Channel, type Encoding } from "../../../shared/codec/channel.ts";
import { Writer } from "../../../shared/codec/writer.ts";
import { calls } from "../../../shared/demo/calls.ts";
import { custom } from "../../../shared/demo/custom.ts";
import { faults } from "../../../shared/demo/faults.ts";
import { values } from "../../../shared/demo/values.ts";
import { readHello } from "../../../shared/protocol/handshake.ts";
import { serviceFor } from "../../../shared/serve/service.ts";
import { Connection } from "../../../shared/session/connection.ts";
import { hello } from "../../../shared/testing/support/messages.ts";
import { BufferedWriter } from "../../../shared/transport/buffered-writer.ts";
import { systemClock } from "../../../shared/transport/clock.ts";
import { connectToEngine, stdioTransport, type TransportListener } from "../bridge/transports.ts";

const [release, encoding, manner] = process.argv.slice(2) as [string, Encoding, string];
const socket = process.argv.at(-2) === "--local-socket" ? process.argv.at(-1) : undefined;
const minorOf = (version: string): string | undefined => version.split(".")[1];

const listener: TransportListener = {
  data: (chunk) => outer.reader.push(chunk),
  end() {
    if (manner !== "stubborn") process.exit(0);
    process.on("SIGTERM", () => undefined);
    setInterval(() => undefined, 1000);
  },
};
const link = socket ? await connectToEngine(socket, listener) : stdioTransport(listener);

const outer = new Channel({
  encoding,
  write: (bytes) => link.writer.write(bytes),
  deliver(frame) {
    const payload = frame.fork();
    const kind = payload.variant();
    // Written anew, since what was JSON has wider headers than MessagePack starts a message with.
    const opening = payload.at < payload.end ? new Writer().variant(kind) : new Writer().string(kind);
    if (kind !== "Hello") return inner.data(opening.copy(payload.rest()).view());
    if (manner === "waits") greet();
    if (minorOf(readHello(frame).version) !== minorOf(release)) process.exit(1);
  },
});

let greeted = false;
const inner = new Connection({
  service: serviceFor("1.0.0", [...values, ...calls, ...custom, ...faults]),
  encoding: "msgpack",
  output: new BufferedWriter({ write: (bytes) => void (greeted && outer.write(bytes)) }, console.error),
  clock: systemClock,
  warn: console.error,
  onEnd: () => void link.writer.drained().then(() => process.exit(0)),
});

function greet(): void {
  const features = manner === "socket" ? [{ name: "LocalSocket" }] : [];
  const greeting = new Writer().plain(hello(release, { features })).view();
  inner.data(greeting);
  outer.write(greeting);
  greeted = true;
}

if (!socket) console.log = console.error;
if (manner !== "waits") greet();
