import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';

import { seeded } from '../../engine/seeded.fixture.ts';
import { LogCursor } from './pod-log.ts';

test('gives every line once and in order, wherever the stream breaks', async () => {
  const entries = fc.array(
    fc.record({ afterMs: fc.constantFrom(0, 1, 400, 3000), text: fc.constantFrom('', 'a', ' b\r') }),
  );

  const property = fc.property(entries, fc.array(fc.nat(12)), (written, breaks) => {
    let now = Date.UTC(2025, 0, 31, 23, 59, 58);
    const log = written.map(({ afterMs, text }) => ({ at: (now += afterMs), text }));
    const cursor = new LogCursor();

    const taken = [...breaks, Infinity].flatMap((lines) => {
      const since = Date.parse(cursor.resume() ?? '2000-01-01');
      const sent = log.filter(({ at }) => at >= since).slice(0, lines);
      return sent.flatMap(({ at, text }) => cursor.take(`${new Date(at).toISOString()} ${text}`) ?? []);
    });
    expect(taken).toEqual(written.map(({ text }) => text));
  });
  await fc.assert(property, seeded(300));
});
