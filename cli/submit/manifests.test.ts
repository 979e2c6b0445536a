import { randomBytes } from 'node:crypto';

import { expect, test } from '@jest/globals';

import { scratchFolder } from '../../test/integration/scratch.ts';
import { type ManifestFlags, manifestsOf } from './manifests.ts';

const { file } = scratchFolder();

function installed(name: string, source: string, manifest: object = {}): void {
  file(`node_modules/${name}/package.json`, JSON.stringify({ name, version: '1.0.0', ...manifest }));
  file(`node_modules/${name}/index.js`, source);
}

const sql = file('Site Totals.sql', 'SELECT 1');

test('names each Job anew, after its file', async () => {
  const [first, second] = [await manifestsOf(sql, [], {}), await manifestsOf(sql, [], {})];
  expect(first).toEqual({ job: expect.objectContaining({ spec: { sql: 'SELECT 1' } }) });
  expect(first.job.metadata.name).toMatch(/^site-totals-[0-9a-f]{5}$/);
  expect(second.job.metadata.name).not.toBe(first.job.metadata.name);
});

test('reads the value of --set by the type of its field', async () => {
  const set = { ring: '123', 'conf.spark.sql.shuffle.partitions': '8', executors: '{min: 1}', 'executors.max': '2' };
  expect((await manifestsOf(sql, [], { set })).job.spec).toEqual({
    sql: 'SELECT 1',
    ring: '123',
    conf: { 'spark.sql.shuffle.partitions': '8' },
    executors: { min: 1, max: 2 },
  });
});

test.each<[ManifestFlags, RegExp]>([
  [{ set: { 'executors.mx': '2' } }, /no field spec\.executors\.mx\. Did you mean "max"\?/],
  [{ set: { 'executors.memory': 'lots' } }, /spec\.executors\.memory: must be a size/],
  [{ set: { executors: '{max: ' } }, /--set executors is not YAML/],
  [{ set: { sql: 'SELECT 2' } }, /the program is the file that you name/],
  [{ spec: file('list.yaml', '- 1') }, /list\.yaml must hold the fields/],
  [{ name: 'Totals' }, /"Totals" cannot name a Job/],
])('refuses %j', async (flags, message) => {
  await expect(manifestsOf(sql, [], flags)).rejects.toThrow(message);
});

test('moves a program that is too long for the Job to a ConfigMap', async () => {
  const text = `SELECT '${'x'.repeat(200_000)}'`;
  const { job, configMap } = await manifestsOf(file('long.sql', text), [], {});
  expect(job.spec).toEqual({ script: { configMap: { name: configMap?.metadata.name, key: 'job.sql' } } });
  expect(configMap?.data).toEqual({ 'job.sql': text });
});

test('gives a Python file to Apache Spark', async () => {
  const { job, configMap } = await manifestsOf(file('totals.py', 'print(1)'), ['a'], {});
  const script = { configMap: { name: configMap?.metadata.name, key: 'job.py' } };
  expect([job.spec, configMap?.data]).toEqual([{ runtime: 'spark', args: ['a'], script }, { 'job.py': 'print(1)' }]);
});

test('takes of a package only what is imported, and leaves out one that the image has in the same major version', async () => {
  installed('words', "export const used = () => 'kept';\nexport const unused = () => 'dropped';", { type: 'module' });
  installed('zod', "exports.z = 'the same';", { version: '4.0.1' });
  installed('yaml', "exports.parse = () => 'an older one';");
  const source = "import { used } from 'words'; import { z } from 'zod'; import { parse } from 'yaml'; used(z, parse);";

  const { job, configMap } = await manifestsOf(file('packages.ts', source), [], {});
  const bundled = Object.values(configMap?.data as object).join();
  expect(['kept', 'dropped', 'the same', 'an older one'].filter((text) => bundled.includes(text))).toEqual([
    'kept',
    'an older one',
  ]);
  expect(job.spec).toMatchObject({ volumes: [{ configMap: { name: configMap?.metadata.name } }] });
});

test('says of a bundle that is too large what is largest in it, and what to do', async () => {
  installed('@maps/world', `module.exports = '${randomBytes(600_000).toString('hex')}';`);
  const job = file('large.ts', "import world from '@maps/world'; console.log(world);");
  await expect(manifestsOf(job, [], {})).rejects.toThrow(
    /comes to 1,17\d KiB, and a ConfigMap holds 1,024 KiB\. Its largest parts: @maps\/world \(1,17\d KiB\)[^]*script\.path/,
  );
});

test.each([
  ["import './nowhere';", /broken\.ts:1:8: Could not resolve "\.\/nowhere"/],
  ["import 'not-installed';", /Could not resolve "not-installed"\. .*install the package/],
  ["import 'native';", /Native code cannot be bundled\. Build an image/],
  ['const = 1;', /PROGRAM_SYNTAX_ERROR.*broken\.ts:1:7/],
  [' ', /broken\.ts is empty/],
])('refuses the script %j', async (source, message) => {
  installed('native', "module.exports = require('./addon.node');");
  file('node_modules/native/addon.node', '');
  await expect(manifestsOf(file('broken.ts', source), [], {})).rejects.toThrow(message);
});
