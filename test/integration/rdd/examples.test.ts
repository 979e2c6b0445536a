import { spawnSync } from 'node:child_process';

import { expect, test } from '@jest/globals';

import { inCheckout } from '../../testbed/host/paths.ts';
import { scratchFolder } from '../scratch.ts';

const { root, file } = scratchFolder();

/** Only the example that sets out to do it badly gets any advice. */
const ADVISED = { 'salted-aggregation': ['group-by-key'] };

function linesOf(example, ...args) {
  const command = [
    inCheckout('bin/ringside.js'),
    'run',
    inCheckout(`examples/${example}.ts`),
    '--master',
    'local[2]',
    '--',
    ...args,
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: root, encoding: 'utf8' });
  const rules = new Set([...stderr.matchAll(/^Advice \((.*?)\)/gm)].map(([, rule]) => rule));
  expect({ status, rules, stderr }).toEqual({ status: 0, rules: new Set(ADVISED[example]), stderr });
  return stdout.trimEnd().split('\n');
}

test('word count', () => {
  expect(linesOf('word-count', file('text', 'To be, or not to be:\r\nthat is — naïve.'))).toEqual([
    'be 2',
    'to 2',
    'is 1',
    'naïve 1',
    'not 1',
    'or 1',
    'that 1',
  ]);
});

test('the access log', () => {
  expect(linesOf('access-log')).toEqual(['most frequent: 192.0.2.7 (6)', 'least frequent: 192.0.2.140 (1)']);
});

test('cached squares', () => {
  expect(linesOf('cached-squares').map((line) => line.replace(/\d+ ms/, '… ms'))).toEqual([
    'computed: 10000000 squares in … ms, with 0 partitions cached before',
    'from the cache: 10000000 squares in … ms, with 2 partitions cached before',
  ]);
});

test('PageRank reaches the solution of its equations, and ends with no lineage', () => {
  const lines = linesOf('page-rank');
  const { home, docs, blog, about } = Object.fromEntries(
    lines.slice(0, 4).map((line) => [line.split(' ')[0], Number(line.split(' ')[1])]),
  );
  const received = [docs + blog / 2 + about, home / 2 + blog / 2, home / 2, 0];
  [home, docs, blog, about].forEach((rank, page) => expect(rank).toBeCloseTo(0.15 + 0.85 * received[page], 2));
  expect(lines.slice(4)).toEqual([expect.stringMatching(/^\(2\) RDD\[\d+\] at mapValues$/)]);
});

test('salting spreads the hot key, and reduceByKey needs none', () => {
  const [grouped, salted, automatic] = linesOf('salted-aggregation').map((line) => line.match(/\d+/g).map(Number));
  expect([grouped[0], salted[0], automatic[0]]).toEqual([400_000, 400_000, 400_000]);
  expect([grouped[1], salted[1]]).toEqual([180_000, 12_500]);
  expect(automatic[2]).toBeLessThan(grouped[2] / 3);
});

test('FAIR pools', () => {
  expect(linesOf('fair-pools')).toEqual(['interactive finished', 'batch finished']);
});
