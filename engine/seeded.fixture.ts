/** Options for a property test: always the same cases, and ten times as many under `make test-full`. */
export function seeded(runs: number) {
  return { seed: 20_240_131, numRuns: process.env.RINGSIDE_TEST_FULL ? runs * 10 : runs };
}
