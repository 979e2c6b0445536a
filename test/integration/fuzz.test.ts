import { expect, test } from '@jest/globals';

import { CAPS, fuzz, targetNamed } from '../fuzz/fuzz.ts';
import { SAMPLES } from '../fuzz/target.ts';
import { isFullRun } from '../sampling.ts';

test.each(Object.entries(SAMPLES))(
  'the parser of %s gives a value or a named error for each input, within its caps',
  async (name, sample) => {
    const inputs = isFullRun ? 30 * sample : sample;
    const { outcomes, faults } = await fuzz({ module: targetNamed(name), seed: 1, from: 0, to: inputs });

    expect(faults).toEqual([]);
    expect(Object.values(outcomes).reduce((a, b) => a + b)).toBe(inputs);
    // Inputs that all pass, or that all fail at the first check, would test little.
    expect(outcomes.accepted / inputs).toBeGreaterThan(0.02);
    expect(outcomes.accepted / inputs).toBeLessThan(0.98);
  },
  3_600_000,
);

test.each([
  ['throws', 'TypeError', {}],
  ['spins', 'It used more than 100 ms of CPU', { cpuMs: 100 }],
  ['waits', 'Its process ended with 13', {}],
  ['takes buffers', 'allocation failed', {}],
  ['hoards objects', 'heap out of memory', { heapMebibytes: 32 }],
])('the fuzzer finds the fault of a parser that %s', async (kind, fault, caps) => {
  const module = new URL(`../fuzz/faulty.ts?${kind}`, import.meta.url).href;
  const { faults } = await fuzz({ module, seed: 1, from: 0, to: 1 }, { ...CAPS, ...caps });

  expect(faults).toEqual([{ index: 0, fault: expect.stringContaining(fault) }]);
});
