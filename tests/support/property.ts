import fc from "fast-check";

/** Seeded, so that a failure can be repeated. */
export const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 7, numRuns: 300 });
export const holdsAsync = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 7, numRuns: 100 });
