import { afterAll } from "bun:test";
import * as fc from "fast-check";
import { removeScratch } from "../nu.ts";

// Seeded, so that a failure repeats. `make fuzz` sets both.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 98), numRuns: Number(process.env.FUZZ_RUNS ?? 300) });

// The test runner does not emit `exit`.
afterAll(removeScratch);
