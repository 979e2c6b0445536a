import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { afterAll, expect, it } from '@jest/globals';

import { localStore as store } from '../../../stores/local.ts';
import { deathAtEachStep, overwrite, stepping, valuesIn } from './commit.fixture.ts';

const root = mkdtempSync(join(tmpdir(), 'commit-'));
afterAll(() => {
  rmSync(root, { recursive: true });
});

it('shows all the old files or all the new, wherever a commit dies, and the next write clears up', async () => {
  const runs = await deathAtEachStep(store, join(root, 'deaths'));
  expect([...new Set(runs.map(({ seen }) => seen))]).toEqual(['old,old | old', 'new,new | new']);
  expect([...new Set(runs.map(({ afterwards }) => afterwards))]).toEqual(['1,next']);
});

it('leaves the files of just one of the writes that overwrite a folder at once', async () => {
  const folder = join(root, 'race');
  await Promise.all([...'abcdef'].map((value) => overwrite(store, folder, [value, value], store, 800)));
  expect((await valuesIn(store, folder)).join('')).toMatch(/^(.)\1$/);
  expect(readdirSync(folder)).toEqual(['_SUCCESS', 'p=0', 'p=1']);
});

it('fails a write that stalled and was undone, and keeps the one that undid it', async () => {
  const folder = join(root, 'stalled');
  const stalling = stepping(store, async (step) => {
    if (step.startsWith('create')) await overwrite(store, folder, ['prompt']);
  });
  await expect(overwrite(store, folder, ['late', 'late'], stalling)).rejects.toThrow('CONCURRENT_WRITE');
  expect(await valuesIn(store, folder)).toEqual(['prompt']);
});

it('waits for a commit that is slower than the timeout but alive', async () => {
  const folder = join(root, 'slow');
  let second;
  const slow = stepping(store, async (step) => {
    if (!step.startsWith('publish')) return;
    second = overwrite(store, folder, ['second'], store, 1000);
    await sleep(1500);
  });
  expect([await overwrite(store, folder, ['first'], slow, 200), await second]).toEqual([true, true]);
  expect(await valuesIn(store, folder)).toEqual(['second']);
});

it('lists again when a whole commit passes during a listing', async () => {
  const folder = join(root, 'overtaken');
  await overwrite(store, folder, ['old', 'old']);

  let walks = 0;
  const walk: typeof store.walk = async (...args) => {
    const before = await store.walk(...args);
    if (walks++ > 0) return before;
    await overwrite(store, folder, ['new', 'new']);
    return [...before.filter(({ url }) => url.includes('p=0')), ...(await store.walk(join(folder, 'p=1')))];
  };
  expect(await valuesIn({ ...store, walk }, folder)).toEqual(['new', 'new']);
});

it('hides the unfinished write to a partition from a reader of the whole table', async () => {
  const folder = join(root, 'nested');
  await overwrite(store, join(folder, 'day=1'), ['old']);
  const dying = stepping(store, (step) => {
    if (step.startsWith('create')) throw new Error('The driver is dead.');
  });
  await expect(overwrite(store, join(folder, 'day=1'), ['new'], dying)).rejects.toThrow('dead');
  expect(await valuesIn(store, folder)).toEqual(['old']);
});

it('deletes what a killed write staged a week ago, and not what a running one has', async () => {
  const folder = join(root, 'swept');
  const areas = [8, 6].map(
    (days) => `_staging-${(Date.now() - days * 86_400_000).toString(16).padStart(12, '0')}-4000-8000-000000000000`,
  );
  for (const area of areas) await store.write(join(folder, area, 'part'), 'staged');
  await overwrite(store, folder, ['new']);
  expect(readdirSync(folder)).toEqual(['_SUCCESS', areas[1], 'p=0']);
});

it.each([
  '{"version":2,"state":"undone"}',
  '{"version":1,"state":"committed","replaced":[["../other","1"]]}',
  '{"vers',
])('refuses to guess at the record %s', async (text) => {
  const folder = mkdtempSync(join(root, 'damaged-'));
  await store.write(join(folder, '_commits', '000000000001-4000-8000-000000000000.outcome'), text);
  await expect(valuesIn(store, folder)).rejects.toThrow('UNREADABLE_COMMIT_RECORD');
});
