import { setTimeout as sleep } from 'node:timers/promises';

import { expect, it } from '@jest/globals';

import { pagesOf } from './paging.ts';

/** A cursor for each range, which is a list of pages of rows. Each page comes after the pause that `delayMs` gives. */
function pager(ranges: number[][][], delayMs: () => number = () => 0, endsTurn = (_rows: number[]) => true) {
  const state = { asked: 0, inFlight: 0, mostInFlight: 0 };
  const cursors = ranges.map(([...pages]) => async () => {
    state.asked++;
    state.mostInFlight = Math.max(state.mostInFlight, ++state.inFlight);
    await sleep(delayMs());
    state.inFlight--;
    const rows = pages.shift() ?? [];
    return { rows, isLast: pages.length === 0, endsTurn: endsTurn(rows) };
  });
  return { state, cursors };
}

const rowsOf = async (pages: AsyncIterable<{ rows: number[] }>) =>
  (await Array.fromAsync(pages)).flatMap(({ rows }) => rows);

it('goes on after an empty page', async () => {
  expect(await rowsOf(pagesOf(pager([[[1], [], [2]]]).cursors, 4))).toEqual([1, 2]);
});

it('keeps a few ranges in flight, and gives the same order however fast each answers', async () => {
  let delay = 24;
  const { state, cursors } = pager([[[1], [2], [3]], [[4]], [[5], [6]], [[7]]], () => (delay -= 3));

  expect(await rowsOf(pagesOf(cursors, 2))).toEqual([1, 4, 2, 5, 3, 6, 7]);
  expect(state.mostInFlight).toBe(2);
});

it('stays with a range until its turn has ended', async () => {
  const { cursors } = pager(
    [
      [[1], [2], [3]],
      [[11], [12], [13]],
    ],
    undefined,
    ([row = 0]) => row % 2 === 0,
  );
  expect(await rowsOf(pagesOf(cursors, 2))).toEqual([1, 2, 11, 12, 3, 13]);
});

it('asks for one page ahead of the reader, and no further', async () => {
  const { state, cursors } = pager([[[1], [2], [3]]]);
  await pagesOf(cursors, 4).next();
  await sleep(20);
  expect(state.asked).toBe(2);
});

it('fails if any range does', async () => {
  const cursors = pager([[[1]], [[2]], [[4]]], () => 5).cursors.toSpliced(2, 0, () =>
    Promise.reject(new Error('range 3')),
  );
  await expect(rowsOf(pagesOf(cursors, 4))).rejects.toThrow('range 3');
});
