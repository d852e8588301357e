/**
 * Bun lets garbage grow in step with what is live, so a queue of large values or the buffers that a large message has
 * outgrown would double the peak. So the collector also runs by how much has gone through the pipes.
 */

const BYTES_BETWEEN_RUNS = 16 * 1024 * 1024;

/** A plugin with a large heap spends no more of its time on this. */
const MOST_SHARE = 0.1;

let bytesSinceRun = 0;
let earliest = 0;

export function countTraffic(bytes: number): void {
  bytesSinceRun += bytes;
  if (bytesSinceRun < BYTES_BETWEEN_RUNS) return;
  const start = performance.now();
  if (start < earliest) return;
  Bun.gc(true);
  bytesSinceRun = 0;
  earliest = start + (performance.now() - start) / MOST_SHARE;
}
