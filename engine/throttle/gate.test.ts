import { expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import type { Budget } from '../protocol/permits.ts';
import { seeded } from '../seeded.fixture.ts';
import { Gate, type Loan } from './gate.ts';

interface Load {
  readonly requestMs: number;
  readonly requestBytes: number;
  /** What a probe finds at this time, with so many requests in flight. */
  latencyMs?(now: number, inFlight: number): number;
}

/** A job that always has more to ask. Gives the requests in flight in each millisecond, and the bytes moved. */
function simulate(budget: Budget, load: Load, forMs: number) {
  const gate = new Gate();
  const loans: Loan[] = [];
  const inFlight: number[] = [];
  let bytes = 0;

  for (let now = 0; now < forMs; now++) {
    while (loans[0] && loans[0].since + load.requestMs <= now) {
      gate.takeBack(loans.shift()!, load.requestBytes, now);
      bytes += load.requestBytes;
    }
    while (gate.nextAt(budget) <= now) loans.push(gate.lend(budget, now));
    if (loans.some(({ probe, since }) => probe && since === now)) {
      gate.observe({ kind: 'latency', ms: load.latencyMs?.(now, loans.length) ?? 0 }, now);
    }
    inFlight.push(loans.length);
  }
  return { inFlight, bytes };
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

it('uses all of a budget of requests and no more, be it less than one', async () => {
  const limits = fc.oneof(fc.integer({ min: 1, max: 100 }), fc.constantFrom(0.1, 0.25, 1 / 3, 0.9));
  const property = fc.property(limits, fc.integer({ min: 20, max: 50 }), (requestsInFlight, requestMs) => {
    const { inFlight } = simulate({ requestsInFlight }, { requestMs, requestBytes: 1000 }, 20_000);
    expect(Math.max(...inFlight)).toBe(Math.ceil(requestsInFlight));
    expect(mean(inFlight) / requestsInFlight).toBeCloseTo(1, 1);
  });
  await fc.assert(property, seeded(30));
});

it('uses all of a budget of bytes and no more, whatever the size of a request', async () => {
  const sizes = fc.integer({ min: 20_000, max: 400_000 });
  const property = fc.property(fc.integer({ min: 1, max: 20 }), sizes, (megabytes, requestBytes) => {
    const { bytes } = simulate({ bytesPerSecond: megabytes * 1e6 }, { requestMs: 10, requestBytes }, 30_000);
    expect(bytes / (30 * megabytes * 1e6)).toBeCloseTo(1, 1);
  });
  await fc.assert(property, seeded(30));
});

it('grants nothing on a share of nothing', () => {
  for (const budget of [{ requestsInFlight: 0 }, { bytesPerSecond: 0 }]) {
    expect(simulate(budget, { requestMs: 1, requestBytes: 1 }, 100).bytes).toBe(0);
  }
});

it('backs off while a node is slow, never to nothing, and recovers afterwards', () => {
  const latencyMs = (now: number) => (now >= 2000 && now < 10_000 ? 50 : 1);
  const budget = { requestsInFlight: 8, latencyTargetMs: 10 };
  const { inFlight } = simulate(budget, { requestMs: 10, requestBytes: 1000, latencyMs }, 20_000);

  expect(mean(inFlight.slice(0, 2000))).toBe(8);
  expect(mean(inFlight.slice(6000, 10_000))).toBeLessThan(0.15);
  expect(mean(inFlight.slice(6000, 10_000))).toBeGreaterThan(0);
  expect(mean(inFlight.slice(18_000))).toBe(8);
});

it('takes no notice of single slow probes', () => {
  let probes = 0;
  const load = { requestMs: 10, requestBytes: 1000, latencyMs: () => (probes++ % 3 === 0 ? 50 : 1) };
  expect(mean(simulate({ requestsInFlight: 8, latencyTargetMs: 10 }, load, 5000).inFlight)).toBe(8);
});

it('recovers within a few requests when those are far apart', () => {
  const load = { requestMs: 50, requestBytes: 1000, latencyMs: (now: number) => (now < 20_000 ? 50 : 1) };
  const { inFlight } = simulate({ requestsInFlight: 0.25, latencyTargetMs: 10 }, load, 40_000);
  expect(mean(inFlight.slice(10_000, 20_000))).toBeLessThan(0.03);
  expect(mean(inFlight.slice(32_000))).toBeCloseTo(0.25, 1);
});

it('settles just below the load at which a node misses the target', () => {
  const load = { requestMs: 10, requestBytes: 1000, latencyMs: () => 0 };
  const latencyMs = (_now: number, inFlight: number) => inFlight;
  expect(mean(simulate({ latencyTargetMs: 10 }, load, 5000).inFlight)).toBe(64);

  const settled = mean(simulate({ latencyTargetMs: 10 }, { ...load, latencyMs }, 30_000).inFlight.slice(10_000));
  expect(settled).toBeGreaterThan(4);
  expect(settled).toBeLessThan(14);
});

it('halves on overload with no budget at all, once for a burst of failures', () => {
  const gate = new Gate();
  for (let failure = 0; failure < 10; failure++) gate.observe({ kind: 'overload', inFlight: 10 }, 0);
  expect(gate.isOpen({})).toBe(false);

  let granted = 0;
  for (; gate.nextAt({}) <= 1; granted++) gate.lend({}, 1);
  expect(granted).toBe(5);
});
