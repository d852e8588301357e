// An empty program. Its run time is Bun's start-up time, the baseline for a plugin's first call.
export {};
