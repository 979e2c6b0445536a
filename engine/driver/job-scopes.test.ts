import { setImmediate as nextTurn } from 'node:timers/promises';

import { expect, test } from '@jest/globals';

import { Settings } from '../config/settings.ts';
import { collectGarbage } from '../memory/collector.ts';
import { JobScopes } from './job-scopes.ts';

test('a group can be cancelled for as long as it has a job, whatever garbage is collected meanwhile', async () => {
  const scopes = new JobScopes(Settings.defaults, console);
  const [first, other] = ['a', 'b'].map((group) => scopes.within({ group }, () => scopes.signalOfJob(undefined)));
  await nextTurn();
  collectGarbage();
  const second = scopes.within({ group: 'a' }, () => scopes.signalOfJob(undefined));

  scopes.cancelGroup('a');
  expect([first, second, other].map(({ aborted }) => aborted)).toEqual([true, true, false]);
});
