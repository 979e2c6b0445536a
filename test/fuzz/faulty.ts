/** A parser with the fault that the query of its URL names, to show that the fuzzer sees each. */
const hoard: unknown[] = [];

const faults = {
  throws: () => JSON.parse('null').length,
  spins() {
    for (;;);
  },
  waits: () => new Promise(() => undefined),
  'takes buffers': () => Buffer.alloc(2 ** 30),
  'hoards objects'() {
    for (;;) hoard.push(Array(100_000).fill(0));
  },
};

export const inputOf = () => Buffer.of();

export const parse = faults[decodeURI(new URL(import.meta.url).search.slice(1))];
