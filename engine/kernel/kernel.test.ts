import { tmpdir } from 'node:os';

import { expect, test } from '@jest/globals';

import { Kernel } from './kernel.ts';

test('connections that are being made as it closes still work, and later ones are refused', async () => {
  const kernel = await Kernel.open({ threads: 1, memoryBytes: 2 ** 27, spillDir: tmpdir() });
  const connecting = Array.from({ length: 200 }, () => kernel.connect());
  kernel.close();

  const connections = await Promise.all(connecting);
  expect(await connections.at(-1)?.rows('SELECT 1', [{ kind: 'int' }])).toEqual([[1]]);
  for (const connection of connections) connection[Symbol.dispose]();
  await expect(kernel.connect()).rejects.toMatchObject({ condition: 'SESSION_STOPPED' });
});
