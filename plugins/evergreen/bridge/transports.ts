/**
 * The bridge's byte transports to the engine and to the plugin: stdio, a child's pipes, and Nushell's local socket.
 * Unlike a plugin, the bridge runs no handlers that could block, so the event loop can do all of the waiting.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Socket, SocketHandler } from "bun";
import { BufferedWriter, type Consumer, createFileSink, createSink } from "#internal";
import type { ChunkReader, Pipes } from "./process/spawn.ts";

export type TransportListener = Pick<Consumer, "data" | "end">;

export interface Transport {
  readonly writer: BufferedWriter;
  /** Resolves when a write fails because the other side has stopped reading. */
  readonly broken: Promise<void>;
  /** Signals end of input to the other side. */
  close(): void;
}

function createTransport(sink: ConstructorParameters<typeof BufferedWriter>[0], close: () => void): Transport {
  const broken = Promise.withResolvers<void>();
  return { writer: new BufferedWriter(sink, broken.resolve), broken: broken.promise, close };
}

async function pump(reader: ChunkReader, listener: TransportListener): Promise<void> {
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value) return listener.end();
    listener.data(value);
  }
}

export function stdioTransport(listener: TransportListener): Transport {
  void pump(Bun.stdin.stream().getReader(), listener);
  const transport = createTransport(createSink(1), () => undefined);
  void transport.broken.then(() => listener.end());
  return transport;
}

/** A failed write does not end this transport, because the plugin's last messages may still be waiting to be read. */
export function pipeTransport(pipes: Pipes, listener: TransportListener): Transport {
  void pump(pipes.stdout, listener);
  return createTransport(createFileSink(pipes.stdin), pipes.closeStdin);
}

interface SocketPair {
  readonly handler: SocketHandler<undefined>;
  /** Resolves when both connections are open. */
  readonly transport: Promise<Transport>;
}

/** Nushell's local socket uses two connections: the first carries the engine's messages, the second the plugin's. */
function socketPair(writeIndex: 0 | 1, listener: TransportListener): SocketPair {
  const sockets: Socket[] = [];
  const transport = Promise.withResolvers<Transport>();
  let onDrain = (): void => undefined;

  function write(piece: Uint8Array): Promise<void> | undefined {
    const written = (sockets[writeIndex] as Socket).write(piece);
    if (written < 0) throw new Error("the socket is closed");
    if (written === piece.length) return undefined;
    const rest = new Uint8Array(piece.subarray(written));
    const drain = Promise.withResolvers<void>();
    onDrain = drain.resolve;
    return drain.promise.then(() => write(rest));
  }

  // A waiting write is retried on a closed socket, which makes it fail.
  const onClose = (socket: Socket): void => (socket === sockets[writeIndex] ? onDrain() : listener.end());
  const handler: SocketHandler<undefined> = {
    open(socket) {
      if (sockets.push(socket) === 2) transport.resolve(createTransport({ write }, () => sockets[writeIndex]?.end()));
    },
    data: (_, chunk) => listener.data(chunk),
    drain: () => onDrain(),
    close: onClose,
    error: onClose,
  };
  return { handler, transport: transport.promise };
}

/** Nushell names a socket by its path on Unix. On Windows the socket is a named pipe, and the name lacks the prefix. */
function addressOf(socket: string): string {
  return process.platform === "win32" ? `\\\\.\\pipe\\${socket}` : socket;
}

export async function connectToEngine(socket: string, listener: TransportListener): Promise<Transport> {
  const { handler, transport } = socketPair(1, listener);
  await Bun.connect({ unix: addressOf(socket), socket: handler });
  await Bun.connect({ unix: addressOf(socket), socket: handler });
  return transport;
}

/** Chooses the name of a socket for the plugin. Call `cleanUp` once the plugin has connected. */
export function createSocketName(engineSocket: string): { readonly socket: string; cleanUp(): void } {
  if (process.platform === "win32") return { socket: `nu-evergreen.${crypto.randomUUID()}`, cleanUp: () => undefined };
  // From 0.116 the engine's socket has a directory of its own, which the engine removes as soon as it has sent its Hello.
  const base = basename(engineSocket) === "plugin.sock" ? dirname(dirname(engineSocket)) : dirname(engineSocket);
  // The path is shorter than the engine's `nu.PID.HASH.sock`, so it fits the system's limit whenever that does.
  // `mkdtemp` gives the new directory mode 700, so no other user can connect.
  const directory = mkdtempSync(join(base, "nu-bridge-"));
  const cleanUp = (): void => rmSync(directory, { recursive: true, force: true });
  process.on("exit", cleanUp);
  return { socket: join(directory, "s"), cleanUp };
}

/** Starts listening synchronously, and resolves when the plugin has made both connections. */
export function listenForPlugin(socket: string, listener: TransportListener): Promise<Transport> {
  const { handler, transport } = socketPair(0, listener);
  const server = Bun.listen({ unix: addressOf(socket), socket: handler });
  return transport.finally(() => server.stop());
}
