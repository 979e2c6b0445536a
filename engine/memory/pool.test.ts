import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../seeded.fixture.ts';
import { MemoryPool } from './pool.ts';

/** A pool of 100 bytes for two cores, half of them safe for storage. */
function poolWith(...sizes) {
  const pool = new MemoryPool(100, 0.5, 2);
  const evicted = [];
  const tenants = sizes.map((bytes, dataset) => ({
    dataset,
    bytes,
    isInUse: () => false,
    evict: async () => void evicted.push(dataset),
  }));
  for (const tenant of tenants) pool.admit(tenant);
  return { pool, evicted, tenants };
}

test('execution borrows what storage leaves, a part for each core', async () => {
  const { pool } = poolWith(10);
  expect([
    await pool.acquire(1, 'objects', 45),
    await pool.acquire(1, 'objects', 1),
    await pool.acquire(2, 'objects', 45),
  ]).toEqual([true, false, true]);
});

test('storage never takes from execution, and evicts nothing in vain', async () => {
  const { pool, evicted } = poolWith(30);
  await pool.acquire(1, 'objects', 35);
  expect([await pool.reserve(2, 9, 70), evicted]).toEqual([false, []]);
  expect([await pool.reserve(2, 9, 65), evicted]).toEqual([true, [0]]);
});

test('a block that is being read stays', async () => {
  const { pool, evicted, tenants } = poolWith(50, 50);
  tenants[0].isInUse = () => true;
  expect([await pool.reserve(1, 9, 10), evicted]).toEqual([true, [1]]);
});

test("the kernel's limit is all that is not held outside it", async () => {
  const { pool } = poolWith(20);
  pool.admit({ bytes: 30, inKernel: true });
  await Promise.all([pool.acquire(1, 'objects', 10), pool.acquire(2, 'kernel', 10)]);
  expect(pool.kernelBytes).toBe(70);
});

test('it never lends more than it has, and gets all of it back', async () => {
  const request = fc.tuple(fc.nat(1), fc.boolean(), fc.integer({ min: 1, max: 60 }));
  const property = fc.asyncProperty(fc.array(request), async (requests) => {
    const { pool, evicted } = poolWith(25, 25, 25);
    for (const [attempt, forBlock, bytes] of requests) {
      await (forBlock ? pool.reserve(attempt, 0, bytes) : pool.acquire(attempt, 'objects', bytes));
      expect(pool.freeBytes).toBeGreaterThanOrEqual(0);
    }
    for (const attempt of [0, 1]) pool.releaseAll(attempt);
    expect(pool.freeBytes).toBe(25 + 25 * evicted.length);
  });
  await fc.assert(property, seeded(200));
});
