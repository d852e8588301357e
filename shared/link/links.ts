/** The ways that bytes travel between the bridge and either side. */
import type { Socket, SocketHandler, Subprocess } from "bun";
import { writeAll } from "./print.ts";

export interface Listener {
  /** The bytes are valid only while this runs. */
  data(chunk: Uint8Array): void;
  end(): void;
}

export interface Link {
  /** Never waits on a plugin, which may itself be waiting to write. A side that has gone is noticed by reading. */
  write(bytes: Uint8Array): void;
  /** Resolves when what was written has left, or cannot. */
  flushed(): Promise<void>;
  /** Tells the other side that no more will come. */
  close(): void;
}

async function pump(stream: ReadableStream<Uint8Array>, listener: Listener): Promise<void> {
  const reader = stream.getReader();
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value) return listener.end();
    listener.data(value);
  }
}

/** The engine always reads, so a write to it may wait. */
export function stdioLink(listener: Listener): Link {
  void pump(Bun.stdin.stream(), listener);
  return {
    write(bytes) {
      try {
        writeAll(1, bytes);
      } catch {
        listener.end();
      }
    },
    flushed: () => Promise.resolve(),
    close: () => undefined,
  };
}

export function childLink({ stdin, stdout }: Subprocess<"pipe", "pipe">, listener: Listener): Link {
  const attempt = async (act: () => unknown): Promise<void> => {
    try {
      await act();
    } catch {
      // The plugin has gone.
    }
  };
  void pump(stdout, listener);
  return {
    write: (bytes) => void attempt(() => Promise.all([stdin.write(bytes), stdin.flush()])),
    flushed: () => attempt(() => stdin.flush()),
    close: () => void attempt(() => stdin.end()),
  };
}

/** Nushell's local socket is two connections: the first carries what the engine says, and the second the replies. */
class SocketLink implements Link {
  readonly handler: SocketHandler<undefined>;
  readonly ready: PromiseWithResolvers<void> = Promise.withResolvers();
  private readonly sockets: Socket[] = [];
  private readonly writes: number;
  private queue: Uint8Array[] = [];
  private onFlushed: (() => void)[] = [];

  /** `writes` is which of the two connections is ours to write to. */
  constructor(writes: 0 | 1, listener: Listener) {
    this.writes = writes;
    const gone = (socket: Socket): void => {
      if (socket === this.sockets[1 - writes]) listener.end();
      else if (socket === this.sockets[writes]) this.settle([]);
    };
    this.handler = {
      open: (socket) => {
        if (this.sockets.push(socket) === 2) this.ready.resolve();
      },
      data: (_, chunk) => listener.data(chunk),
      drain: () => this.send(),
      close: gone,
      error: gone,
    };
  }

  write(bytes: Uint8Array): void {
    const written = this.queue.length === 0 ? (this.sockets[this.writes]?.write(bytes) ?? -1) : 0;
    if (written >= 0 && written < bytes.length) this.queue.push(new Uint8Array(bytes.subarray(written)));
  }

  flushed(): Promise<void> {
    return new Promise((resolve) => (this.queue.length === 0 ? resolve() : this.onFlushed.push(resolve)));
  }

  close(): void {
    void this.flushed().then(() => this.sockets[this.writes]?.end());
  }

  private send(): void {
    for (const [index, bytes] of this.queue.entries()) {
      const written = this.sockets[this.writes]?.write(bytes) ?? -1;
      if (written < 0) break;
      if (written < bytes.length) {
        this.settle([bytes.subarray(written), ...this.queue.slice(index + 1)]);
        return;
      }
    }
    this.settle([]);
  }

  private settle(queue: Uint8Array[]): void {
    this.queue = queue;
    if (queue.length === 0) for (const resolve of this.onFlushed.splice(0)) resolve();
  }
}

export async function connectToEngine(path: string, listener: Listener): Promise<Link> {
  const link = new SocketLink(1, listener);
  await Bun.connect({ unix: path, socket: link.handler });
  await Bun.connect({ unix: path, socket: link.handler });
  return link;
}

/** Listens at once. The promise is of the link, when the plugin has connected twice. */
export async function awaitPlugin(path: string, listener: Listener): Promise<Link> {
  const link = new SocketLink(0, listener);
  const server = Bun.listen({ unix: path, socket: link.handler });
  await link.ready.promise;
  server.stop();
  return link;
}
