/** What every command has in common, and what needs no cluster of those that are for one. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

import { describe, expect, test } from '@jest/globals';
import { parseAllDocuments, stringify } from 'yaml';

import { scratchFolder } from '../scratch.ts';
import { RINGSIDE, ringside, run } from './command.fixture.ts';

const { root, path, file } = scratchFolder();
const place = { cwd: root, env: { KUBECONFIG: path('none'), KUBERNETES_SERVICE_HOST: undefined } };

test('a local command does not load the Kubernetes client', async () => {
  const guard = file(
    'guard.mjs',
    `import { registerHooks } from 'node:module';
     registerHooks({ resolve(name, context, next) {
       if (name.startsWith('@kubernetes/')) throw new Error('Loaded the client');
       return next(name, context);
     } });`,
  );
  const guarded = (...args: string[]) => run([RINGSIDE[0]!, '--import', guard, RINGSIDE[1]!, ...args], place);
  const job = file('one.sql', 'SELECT 1');

  const local = await Promise.all([guarded('run', job), guarded('shell'), guarded('submit', job, '--dry-run')]);
  expect(local.map(({ status, stderr }) => [status, stderr])).toEqual(Array(3).fill([0, '']));
  expect((await guarded('status')).stderr).toContain('Loaded the client');
});

test.each([
  [['sumbit'], 2, /Did you mean submit\?/],
  [['logs', 'totals', '--tail', 'all'], 2, /not a whole number/],
  [['status', '--wait'], 2, /--wait needs the name/],
  [['submit', 'absent.ts'], 1, /absent\.ts does not exist/],
  [['status'], 3, /There is no kubeconfig at .*none/],
])('%j exits with %d, and no stack', async (args, status, message) => {
  const ended = await ringside(args, place);
  expect(ended).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(ended.stderr).not.toMatch(/^\s+at /m);
});

describe('init', () => {
  test('only adds to a project that exists', async () => {
    const before = { name: 'mine', scripts: { start: 'mine' }, dependencies: { '@ringside/core': 'file:mine.tgz' } };
    file('mine/package.json', JSON.stringify(before));
    file('mine/tsconfig.json', '{}');

    expect((await ringside(['init', 'mine'], place)).status).toBe(0);
    expect(JSON.parse(readFileSync(path('mine/package.json'), 'utf8'))).toMatchObject({
      ...before,
      scripts: { start: 'mine', submit: 'ringside submit job.ts' },
    });
    expect([readFileSync(path('mine/tsconfig.json'), 'utf8'), existsSync(path('mine/vendor'))]).toEqual(['{}', false]);

    writeFileSync(path('mine/job.ts'), 'my work');
    expect(await ringside(['init', 'mine'], place)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('job.ts exists already'),
    });
    expect(readFileSync(path('mine/job.ts'), 'utf8')).toBe('my work');
  });
});

test('submit --dry-run prints a manifest whose script runs with none of its files beside it', async () => {
  file('app/lib/scale.ts', "export enum Factor { Ten = 10 }\nexport const fail = () => { throw new Error('Mine.'); };");
  file('app/limits.json', '{ "most": 3 }');
  const job = file(
    'app/main.ts',
    `import { Session } from '@ringside/core';
     import { z } from 'zod';
     import { Factor, fail } from './lib/scale';
     import limits from './limits.json' with { type: 'json' };
     const { sparkContext } = await Session.builder().getOrCreate();
     const scaled = sparkContext.parallelize([1, 5]).map((n) => Math.min(n, limits.most) * Factor.Ten);
     console.log(z.array(z.number()).parse(await scaled.collect()));
     fail();`,
  );

  const spec = file('spec.yaml', stringify({ executors: { max: 2, cores: 4 } }));
  const flags = ['--name', 'scaled', '-n', 'iot', '--spec', spec, '--set', 'executors.max=6', '--conf', 'my.flag=no'];
  const { stdout } = await ringside(['submit', job, ...flags, '--dry-run', '--', '007'], place);
  const manifests = parseAllDocuments(stdout, { version: '1.1' }).map((document) => document.toJS());
  expect(manifests).toEqual([
    {
      apiVersion: 'ringside.dev/v1alpha1',
      kind: 'Job',
      metadata: { name: 'scaled', namespace: 'iot' },
      spec: {
        executors: { max: 6, cores: 4 },
        conf: { 'my.flag': 'no' },
        args: ['007'],
        script: { inline: expect.any(String) },
      },
    },
  ]);

  expect(await ringside(['run', file('pod/job.ts', manifests[0].spec.script.inline)], place)).toEqual({
    status: 1,
    stdout: '[ 10, 30 ]\n',
    stderr: expect.stringMatching(/Error: Mine\.\n.*lib\/scale\.ts:2:/),
  });
});
