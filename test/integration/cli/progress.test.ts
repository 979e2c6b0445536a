import { expect, test } from '@jest/globals';

import { scratchFolder } from '../scratch.ts';
import { onTerminal, RINGSIDE, Running } from './command.fixture.ts';

const { root, path, file } = scratchFolder();

/** Its last task waits until the test has seen enough, and makes a file. */
const job = file(
  'held.ts',
  `import { existsSync } from 'node:fs';
   import { Session } from '@ringside/core';
   const [gate] = process.argv.slice(2);
   const { sparkContext } = await Session.builder().master('local[1]').getOrCreate();
   const numbers = sparkContext.parallelize([1, 2, 3, 4], 4).map((n) => {
     while (n === 4 && !existsSync(gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
     return n;
   });
   console.log('sum', await numbers.sum());`,
);

test.concurrent('a terminal shows a bar for each stage, which is erased before the program prints', async () => {
  using terminal = onTerminal(['run', job, path('bar')], { cwd: root });
  await terminal.shows(/Stage 0 \[={18}> {5}\] 3\/4 tasks, 1 running/);
  file('bar', '');

  const { status, stdout } = await terminal.ended;
  const afterLastErase = stdout.split('\r\x1b[J').at(-1);
  expect([status, afterLastErase]).toEqual([0, expect.stringMatching(/^sum \S*10\S*\r\n$/)]);
});

test.concurrent('a pipe gets plain lines for a stage that lasts', async () => {
  using command = new Running([...RINGSIDE, 'run', job, path('lines')], { cwd: root });
  await command.shows(/^Stage 0 running: 3\/4 tasks, 1 running, \d+s \(.+\)\n/m, 'stderr');
  file('lines', '');

  const { status, stdout, stderr } = await command.ended;
  expect([status, stdout, stderr]).toEqual([
    0,
    'sum 10\n',
    expect.stringMatching(/\nStage 0 succeeded: 4\/4 tasks.*\n$/),
  ]);
  expect(stderr).not.toMatch(/[^\n\P{Cc}]/u);
});
