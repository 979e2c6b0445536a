import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';

import { sessionWith } from '../integration/rdd/session.fixture.ts';
import { scratchFolder } from '../integration/scratch.ts';
import { sparkEnvironment } from '../spark/install.ts';
import { exec } from '../testbed/host/exec.ts';
import { ordered, unordered } from './rdd-programs.ts';

const { root } = scratchFolder();
const programs = [...ordered, ...unordered];

function comparable(value, index) {
  return index < ordered.length ? value : [...value].map((record) => JSON.stringify(record)).sort();
}

let answers;
beforeAll(async () => {
  const options = {
    cwd: root,
    env: { ...(await sparkEnvironment()), PYTHONHASHSEED: '0' },
    input: JSON.stringify(programs.map(([, python]) => python)),
  };
  answers = JSON.parse(await exec(['python3', new URL('rdd.py', import.meta.url).pathname], options));
}, 900_000);

describe.each(['local[2]', 'local-cluster[2,1,512]'])("PySpark's answer, on %s", (master) => {
  let spark;
  beforeAll(async () => (spark = await sessionWith(master)));
  afterAll(() => spark.stop());

  test.each(programs.map(([text], index) => [text, index]))('%s', async (text, index) => {
    const sc = spark.sparkContext;
    const names = {
      sc,
      numbers: sc.parallelize([5, 3, 8, 3, 1, 9, 4, 8, 2, 7], 3),
      few: sc.parallelize([3, 4, 6], 2),
      left: sc.parallelize(
        [
          [1, 'a'],
          [2, 'b'],
          [1, 'c'],
          [4, 'd'],
          [7, 'e'],
        ],
        2,
      ),
      right: sc.parallelize(
        [
          [1, 10],
          [1, 20],
          [3, 30],
          [4, 40],
        ],
        3,
      ),
    };
    const value = await new Function(...Object.keys(names), `return ${text};`)(...Object.values(names));
    expect(comparable(value, index)).toEqual(comparable(answers[index], index));
  });
});
