// What any Bun executable costs to start, as the measure for a first call.
export {};
