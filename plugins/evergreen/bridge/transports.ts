/** The bridge's links to either side. It runs no handler, so the event loop can do all of its waiting. */
import type { Socket, SocketHandler, Subprocess } from "bun";
import { BufferedWriter, bunSink, type Consumer, sinkOf } from "#internal";

export type TransportListener = Pick<Consumer, "data" | "end">;

export interface Transport {
  readonly writer: BufferedWriter;
  /** Tells the other side that no more will come. */
  close(): void;
}

/** That a plugin has gone is noticed by reading, which first brings what it still had to say. */
function ignore(): void {}

async function pump(stream: ReadableStream<Uint8Array>, listener: TransportListener): Promise<void> {
  const reader = stream.getReader();
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value) return listener.end();
    listener.data(value);
  }
}

export function stdioTransport(listener: TransportListener): Transport {
  void pump(Bun.stdin.stream(), listener);
  return { writer: new BufferedWriter(sinkOf(1), () => listener.end()), close: ignore };
}

export function childLink({ stdin, stdout }: Subprocess<"pipe", "pipe">, listener: TransportListener): Transport {
  void pump(stdout, listener);
  return {
    writer: new BufferedWriter(bunSink(stdin), ignore),
    close: () => void Promise.try(() => stdin.end()).catch(ignore),
  };
}

/** Nushell's local socket is two connections: the first carries what the engine says, and the second the replies. */
function socketPair(
  ours: 0 | 1,
  listener: TransportListener,
): { handler: SocketHandler<undefined>; link: Promise<Transport> } {
  const sockets: Socket[] = [];
  const link = Promise.withResolvers<Transport>();
  let onRoom = ignore;

  function write(piece: Uint8Array): Promise<void> | undefined {
    const written = (sockets[ours] as Socket).write(piece);
    if (written < 0) throw new Error("nobody reads");
    if (written === piece.length) return undefined;
    const rest = new Uint8Array(piece.subarray(written));
    const room = Promise.withResolvers<void>();
    onRoom = room.resolve;
    return room.promise.then(() => write(rest));
  }

  const gone = (socket: Socket): void => (socket === sockets[ours] ? onRoom() : listener.end());
  const handler: SocketHandler<undefined> = {
    open(socket) {
      if (sockets.push(socket) !== 2) return;
      link.resolve({ writer: new BufferedWriter({ write }, ignore), close: () => void sockets[ours]?.end() });
    },
    data: (_, chunk) => listener.data(chunk),
    drain: () => onRoom(),
    close: gone,
    error: gone,
  };
  return { handler, link: link.promise };
}

export async function connectToEngine(path: string, listener: TransportListener): Promise<Transport> {
  const { handler, link } = socketPair(1, listener);
  await Bun.connect({ unix: path, socket: handler });
  await Bun.connect({ unix: path, socket: handler });
  return link;
}

/** Listens at once. The promise is of the link, when the plugin has connected twice. */
export function listenForPlugin(path: string, listener: TransportListener): Promise<Transport> {
  const { handler, link } = socketPair(0, listener);
  const server = Bun.listen({ unix: path, socket: handler });
  return link.finally(() => server.stop());
}
