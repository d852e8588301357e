/**
 * Runs the garbage collector by the number of bytes that have passed through the pipes. Bun alone lets garbage grow in
 * proportion to live data, so queued values and the outgrown buffers of a large message would double peak memory.
 */

const BYTES_BETWEEN_RUNS = 16 * 1024 * 1024;

/** The largest share of time to spend on these collections, which are slow in a plugin with a large heap. */
const MAX_TIME_SHARE = 0.1;

let bytesSinceRun = 0;
let earliestNextRun = 0;

export function countTraffic(bytes: number): void {
  bytesSinceRun += bytes;
  if (bytesSinceRun < BYTES_BETWEEN_RUNS) return;
  const start = performance.now();
  if (start < earliestNextRun) return;
  const usage = process.cpuUsage();
  Bun.gc(true);
  bytesSinceRun = 0;
  // On a busy machine, most of the elapsed time is spent waiting for a core, and must not put off the next collection.
  const { user, system } = process.cpuUsage(usage);
  earliestNextRun = start + Math.min(performance.now() - start, (user + system) / 1000) / MAX_TIME_SHARE;
}
