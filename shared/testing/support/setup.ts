/** Preloaded before every test file, by bunfig.toml. */
import { afterAll } from "bun:test";
import * as fc from "fast-check";
import { removeTempDirectories } from "../nu.ts";
import { useKnownEnvironment } from "./environment.ts";

useKnownEnvironment();

// Property tests have a fixed seed, so that a failure can be reproduced. `make fuzz` sets both variables.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 98), numRuns: Number(process.env.FUZZ_RUNS ?? 300) });

// The test runner does not emit `exit`, which is when temporary directories are normally removed.
afterAll(removeTempDirectories);
