/**
 * A baseline for the bridge. It uses the same transport but only copies bytes, so it shows the cost of relaying alone.
 */
import { type Pipes, spawnChild } from "../../../../plugins/evergreen/bridge/process/spawn.ts";
import {
  connectToEngine,
  listenForPlugin,
  pipeTransport,
  stdioTransport,
  type Transport,
  type TransportListener,
} from "../../../../plugins/evergreen/bridge/transports.ts";

const [plugin = "", mode = "", socket] = process.argv.slice(2);

/** Forwards data to one side, and buffers it until that side is connected. */
class Forwarder implements TransportListener {
  private transport: Transport | undefined;
  private readonly buffered: Uint8Array[] = [];

  attach(transport: Transport): void {
    this.transport = transport;
    for (const chunk of this.buffered) this.data(chunk);
  }

  data(chunk: Uint8Array): void {
    if (this.transport) this.transport.writer.write(chunk, true);
    else this.buffered.push(chunk);
  }

  end(): void {
    process.exit(0);
  }
}

const [toPlugin, toEngine] = [new Forwarder(), new Forwarder()];

if (socket) {
  const connected = listenForPlugin(`${socket}.copy`, toEngine);
  Bun.spawn([plugin, mode, `${socket}.copy`]);
  toPlugin.attach(await connected);
  toEngine.attach(await connectToEngine(socket, toPlugin));
} else {
  const { pipes } = spawnChild({ command: [plugin, mode], cwd: ".", hasPipes: true, isProbe: false });
  toPlugin.attach(pipeTransport(pipes as Pipes, toEngine));
  toEngine.attach(stdioTransport(toPlugin));
}
