import {
  clusterMeter,
  clustersOfUtf8,
  countClusters,
  countCodePoints,
  type Meter,
  measureInPieces,
  unicode10Meter,
  widthMeter,
  widthOf,
  widthOfUtf8,
} from "#text";

/** A way to count: a whole string at once, or a file piece by piece. */
export interface Unit {
  count(text: string): number;
  /** A quicker way, for the texts that it knows. */
  countUtf8?(bytes: Uint8Array, start: number, end: number): number | undefined;
  meter(): Meter | { bytes(chunk: Uint8Array): void; end(): number };
}

function additive(count: (text: string) => number): Unit {
  const meter = (): Meter => {
    let total = 0;
    return {
      text: (piece) => {
        total += count(piece);
      },
      end: () => total,
    };
  };
  return { count, meter };
}

export const BYTES: Unit = {
  count: (text) => Buffer.byteLength(text),
  countUtf8: (_, start, end) => end - start,
  // Nothing is decoded, so every byte counts, as for `wc -c`.
  meter: () => {
    let total = 0;
    return {
      bytes: (chunk) => {
        total += chunk.length;
      },
      end: () => total,
    };
  },
};

export const CODE_POINTS: Unit = additive(countCodePoints);
export const UTF_16: Unit = additive((text) => text.length);
export const CLUSTERS: Unit = { count: countClusters, countUtf8: clustersOfUtf8, meter: clusterMeter };
export const CLUSTERS_10: Unit = { count: (text) => measureInPieces(unicode10Meter(), text), meter: unicode10Meter };
export const CELLS: Unit = { count: widthOf, countUtf8: widthOfUtf8, meter: widthMeter };
