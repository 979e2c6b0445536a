import { expect, test } from '@jest/globals';

import { findZone } from './zone.ts';

test.each([
  ['+8', '+08:00', 480],
  ['GMT-3:30', 'GMT-03:30', -210],
  ['UTC+0', 'UTC', 0],
  ['EST', '-05:00', -300],
  ['JST', 'Asia/Tokyo', 540],
  ['Asia/Kolkata', 'Asia/Kolkata', 330],
])('%s is the zone that Java calls %s', (name, id, minutes) => {
  expect(findZone(name)?.id).toBe(id);
  expect(findZone(name)?.(0n)).toBe(BigInt(minutes) * 60_000_000n);
});

test.each(['', '+19', '+01:60', '+123', 'utc', 'Asia/TOKYO', 'Mars/Olympus'])('"%s" is no zone', (name) => {
  expect(findZone(name)).toBeUndefined();
});
