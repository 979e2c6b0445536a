import { mkdirSync } from 'node:fs';

import { describe, expect, test } from '@jest/globals';

import { scratchFolder } from '../scratch.ts';
import { sessionWith, testStore } from './contract.ts';
import { OLD_TABLE, OVERWRITE, startDriver, SUMMARY } from './killing.ts';

const { root, path, file } = scratchFolder();

describe('a local folder', () => {
  testStore(() => ({ url: root, conf: {} }));
});

describe('a driver that is killed', () => {
  let warehouses = 0;
  const newConf = () => ({
    'spark.sql.warehouse.dir': path(`warehouse-${warehouses++}`),
    'spark.ringside.files.commitTimeout': '100ms',
  });
  const dying = (args, conf, step) => {
    mkdirSync(path('scratch'), { recursive: true });
    const env = { DIE_AT: step, NODE_OPTIONS: `--import ${new URL('die-at.mjs', import.meta.url)}` };
    return startDriver(args, { ...conf, 'spark.local.dir': path('scratch') }, env).ended;
  };

  test.each([
    ['while its tasks write', '^open .*_staging-.*part-', [[30n, 29n]]],
    ['while it publishes files', '^rename .*/t/p=', [[30n, 29n]]],
    ['while it deletes the old files', '^unlink .*/t/p=', [[50n, 1049n]]],
  ])('%s leaves a whole table, which can be written again', async (_when, step, rows) => {
    const conf = newConf();
    await using session = await sessionWith(conf);
    await session.run(OLD_TABLE);

    expect(await dying(['sql', '-e', OVERWRITE], conf, step)).toBe('SIGKILL');
    expect(await session.run(SUMMARY)).toEqual(rows);
    expect(await session.run('INSERT INTO t VALUES (0, 0)', SUMMARY)).toEqual([[rows[0][0] + 1n, rows[0][1]]]);
  });

  test('while it creates a table leaves the name free', async () => {
    const conf = newConf();
    expect(await dying(['sql', '-e', OLD_TABLE], conf, '^rename .*/t/p=')).toBe('SIGKILL');
    await using session = await sessionWith(conf);
    expect(await session.run(OLD_TABLE, SUMMARY)).toEqual([[30n, 29n]]);
  });

  test.each([
    ['before', '^rename .*/t/part-', { id: 0n, p: 0n }],
    ['after', '^link .*outcome', { word: 'new' }],
  ])('%s the commit that replaces a table leaves columns that fit the files', async (_when, step, first) => {
    const conf = newConf();
    await using session = await sessionWith(conf);
    await session.run(OLD_TABLE);

    const job = file(
      'replace.mjs',
      `import { Session } from '@ringside/core';
       const spark = await Session.builder().getOrCreate();
       await spark.createDataFrame([{ word: 'new' }]).write.mode('overwrite').saveAsTable('t');`,
    );
    expect(await dying(['run', job], conf, step)).toBe('SIGKILL');
    expect(await (await session.spark.table('t')).first()).toEqual(first);
  });
});
