/**
 * `bun pinned.ts RELEASE ENCODING [waits|stubborn]`: the demo plugin, as if it were built for one release. It speaks that one's
 * dialect, and exits if another greets it. It stands in for a Rust plugin, so that the tests need no Rust.
 */
import { calls } from "../../demo/calls.ts";
import { faults } from "../../demo/faults.ts";
import { values } from "../../demo/values.ts";
import { serviceFor } from "../../serve/service.ts";
import { Connection } from "../../session/connection.ts";
import { Channel, type Encoding } from "../../wire/channel.ts";
import { readGreeting } from "../../wire/hello.ts";
import { writeAll } from "../../wire/stdio.ts";
import { Writer } from "../../wire/writer.ts";
import { hello } from "./messages.ts";

const [release, encoding, manner] = process.argv.slice(2) as [string, Encoding, string];
const minorOf = (version: string): string | undefined => version.split(".")[1];

const outer = new Channel({
  encoding,
  write: (bytes) => writeAll(1, bytes),
  deliver(frame) {
    if (frame.fork().variant() !== "Hello") return inner.channel.push(frame.rest());
    if (manner === "waits") greet();
    if (minorOf(readGreeting(frame).version) !== minorOf(release)) process.exit(1);
  },
});

let announced = false;
const inner = new Connection({
  service: serviceFor("1.0.0", [...values, ...calls, ...faults]),
  encoding: "msgpack",
  write(bytes) {
    if (announced) outer.write(bytes);
    announced = true;
  },
  warn: console.error,
  onDone: () => process.exit(0),
});

function greet(): void {
  inner.channel.push(new Writer().plain(hello(release)).view());
}

console.log = console.error;
if (manner !== "waits") greet();
for await (const chunk of Bun.stdin.stream()) outer.push(chunk);
// One that ignores the end of its input must be killed.
if (manner === "stubborn") {
  process.on("SIGTERM", () => undefined);
  setInterval(() => undefined, 1000);
} else process.exit(0);
