import { execFileSync } from 'node:child_process';

import { expect, test } from '@jest/globals';

import { inCheckout } from '../../testbed/host/paths.ts';

test('the example of grouping sets shows grouping_id() 3, 8 and 14', () => {
  const args = [inCheckout('cli/main.ts'), 'run', inCheckout('examples/grouping-sets.ts')];
  const lines = execFileSync(process.execPath, args, { encoding: 'utf8' }).replaceAll(' ', '').split('\n');

  expect(lines.filter((line) => line.startsWith('|'))).toEqual([
    '|id|age|gender|role|people|grouping_id()|',
    '|1|30|NULL|NULL|1|3|',
    '|2|30|NULL|NULL|1|3|',
    '|3|41|NULL|NULL|1|3|',
    '|4|52|NULL|NULL|1|3|',
    '|NULL|30|F|engineer|2|8|',
    '|NULL|41|M|engineer|1|8|',
    '|NULL|52|F|manager|1|8|',
    '|NULL|NULL|NULL|engineer|3|14|',
    '|NULL|NULL|NULL|manager|1|14|',
  ]);
});
