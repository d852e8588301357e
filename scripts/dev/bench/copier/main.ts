/** Stands where the bridge does, on the same links, and only copies bytes: what relaying costs before any translating. */
import {
  awaitPlugin,
  childLink,
  connectToEngine,
  type Link,
  type Listener,
  stdioLink,
} from "../../../../plugins/evergreen/bridge/links.ts";

const [plugin = "", mode = "", socket] = process.argv.slice(2);

/** Holds what comes before its link is there. */
class Copier implements Listener {
  private link: Link | undefined;
  private readonly early: Uint8Array[] = [];

  attach(link: Link): void {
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
  const connected = awaitPlugin(`${socket}.copy`, toEngine);
  Bun.spawn([plugin, mode, `${socket}.copy`]);
  toPlugin.attach(await connected);
  toEngine.attach(await connectToEngine(socket, toPlugin));
} else {
  toPlugin.attach(childLink(Bun.spawn([plugin, mode], { stdin: "pipe" }), toEngine));
  toEngine.attach(stdioLink(toPlugin));
}
