/** Stands where the bridge does, on the same links, and only copies bytes: what relaying costs before any translating. */
import {
  childLink,
  connectToEngine,
  listenForPlugin,
  stdioTransport,
  type Transport,
  type TransportListener,
} from "../../../../plugins/evergreen/bridge/transports.ts";

const [plugin = "", mode = "", socket] = process.argv.slice(2);

/** Holds what comes before its link is there. */
class Copier implements TransportListener {
  private link: Transport | undefined;
  private readonly early: Uint8Array[] = [];

  attach(link: Transport): void {
    this.link = link;
    for (const chunk of this.early) this.data(chunk);
  }

  data(chunk: Uint8Array): void {
    if (this.link) this.link.writer.write(chunk, true);
    else this.early.push(chunk);
  }

  end(): void {
    process.exit(0);
  }
}

const [toPlugin, toEngine] = [new Copier(), new Copier()];

if (socket) {
  const connected = listenForPlugin(`${socket}.copy`, toEngine);
  Bun.spawn([plugin, mode, `${socket}.copy`]);
  toPlugin.attach(await connected);
  toEngine.attach(await connectToEngine(socket, toPlugin));
} else {
  toPlugin.attach(childLink(Bun.spawn([plugin, mode], { stdin: "pipe" }), toEngine));
  toEngine.attach(stdioTransport(toPlugin));
}
