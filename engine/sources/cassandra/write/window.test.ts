import { setTimeout as sleep } from 'node:timers/promises';

import { expect, it } from '@jest/globals';

import { RequestWindow } from './window.ts';

it('runs every request, with no more in flight than its size', async () => {
  const window = new RequestWindow(3);
  let [inFlight, most, done] = [0, 0, 0];
  for (let index = 0; index < 20; index++) {
    await window.start(async () => {
      most = Math.max(most, ++inFlight);
      await sleep(index % 4);
      inFlight--;
      done++;
    });
  }
  await window.finish();
  expect({ most, done }).toEqual({ most: 3, done: 20 });
});

it('starts nothing after a failure', async () => {
  const window = new RequestWindow(1);
  let started = false;
  await window.start(() => Promise.reject(new Error('refused')));

  await expect(window.start(async () => void (started = true))).rejects.toThrow('refused');
  await expect(window.finish()).rejects.toThrow('refused');
  expect(started).toBe(false);
});
