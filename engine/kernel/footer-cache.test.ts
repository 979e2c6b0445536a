import { mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, expect, jest, test } from '@jest/globals';

import { remembered } from './footer-cache.ts';

const folder = mkdtempSync(join(tmpdir(), 'footers-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('asks again while a file is new, and once it has changed, even to the same size and time of modification', async () => {
  const path = join(folder, 'a.parquet');
  const write = (text: string) => (writeFileSync(path, text), utimesSync(path, 1000, 1000));
  let asked = 0;
  const ask = async (question = 'rows') => (await remembered([path], question, async () => [[++asked]]))[0][0];

  write('one');
  const now = jest.spyOn(Date, 'now').mockReturnValue(Date.now());
  expect([await ask(), await ask()]).toEqual([1, 2]);

  now.mockReturnValue(Date.now() + 60_000);
  expect([await ask(), await ask(), await ask('columns')]).toEqual([3, 3, 4]);

  await new Promise((resolve) => setTimeout(resolve, 20));
  write('two');
  expect([await ask(), await ask()]).toEqual([5, 5]);
  now.mockRestore();
});
