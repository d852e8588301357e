const LARGE = 64 * 1024 * 1024;

/**
 * Room that is not cleared. Pages that nobody touches cost nothing, so buffers grow by large steps. The collector would
 * free the ones that they outgrew only much later, so it runs before a large one is made.
 */
export function allocate(size: number): Buffer {
  if (size >= LARGE) Bun.gc(true);
  return Buffer.allocUnsafe(size);
}
