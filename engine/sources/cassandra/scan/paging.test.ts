import { setTimeout as sleep } from 'node:timers/promises';

import { expect, it } from '@jest/globals';

import { pagesOf } from './paging.ts';

/** Serves each range, which is a list of pages of rows, after the pause that `delayMs` gives. */
function pager(delayMs: () => number = () => 0) {
  const state = { asked: 0, inFlight: 0, mostInFlight: 0 };
  const fetch = async (range: number[][], previous: { pageState: string | undefined } | undefined) => {
    const index = Number(previous?.pageState ?? 0);
    state.asked++;
    state.mostInFlight = Math.max(state.mostInFlight, ++state.inFlight);
    await sleep(delayMs());
    state.inFlight--;
    return { rows: range[index] ?? [], pageState: index + 1 < range.length ? String(index + 1) : undefined };
  };
  return { state, fetch };
}

const rowsOf = async (pages: AsyncIterable<{ rows: number[] }>) =>
  (await Array.fromAsync(pages)).flatMap(({ rows }) => rows);

it('goes on after an empty page', async () => {
  expect(await rowsOf(pagesOf([[[1], [], [2]]], 4, pager().fetch))).toEqual([1, 2]);
});

it('keeps a few ranges in flight, and gives the same order however fast each answers', async () => {
  const ranges = [[[1], [2], [3]], [[4]], [[5], [6]], [[7]]];
  let delay = 24;
  const { state, fetch } = pager(() => (delay -= 3));

  expect(await rowsOf(pagesOf(ranges, 2, fetch))).toEqual([1, 4, 2, 5, 3, 6, 7]);
  expect(state.mostInFlight).toBe(2);
});

it('asks for one page ahead of the reader, and no further', async () => {
  const { state, fetch } = pager();
  await pagesOf([[[1], [2], [3]]], 4, fetch).next();
  await sleep(20);
  expect(state.asked).toBe(2);
});

it('fails if any range does', async () => {
  const fetch = (range: number) =>
    range === 3 ? Promise.reject(new Error('range 3')) : sleep(5, { rows: [range], pageState: undefined });
  await expect(rowsOf(pagesOf([1, 2, 3, 4], 4, fetch))).rejects.toThrow('range 3');
});
