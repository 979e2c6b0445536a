import { readFileSync, statSync } from 'node:fs';

import { describe, expect, test } from '@jest/globals';

import { scratchFolder } from '../scratch.ts';
import { keys, onTerminal, ringside } from './command.fixture.ts';

const { root, path } = scratchFolder();
const place = { cwd: root, env: { RINGSIDE_HISTORY_DIR: path('state') } };

const PROMPT = /ringside> /;

describe('the SQL shell', () => {
  test('takes statements over several lines, completes names, cancels a query and goes on after errors', async () => {
    using shell = onTerminal(['sql', '--format', 'csv'], place);
    await shell.shows(PROMPT);

    shell.type('CREATE TEMP VIEW readings AS -- not the end;\r');
    await shell.shows(/ {8}> /);
    shell.type("SELECT 6 * 7 AS temperature, 'a;\r", "b' AS note;\r");
    await shell.shows(/s\)\s+ringside> /);

    for (const [typed, completed] of [
      ['DESCRI', /DESCRIBE/],
      [' rea', /readings/],
    ] as const) {
      shell.type(typed, keys.tab);
      await shell.shows(completed);
    }
    shell.type(keys.interrupt);
    await shell.shows(PROMPT);
    shell.type('SELECT r.tempe FROM readings r;', '\x1b[D'.repeat(' FROM readings r;'.length), keys.tab);
    await shell.shows(/r\.temperature/);
    shell.type(keys.enter);
    await shell.shows(/\n42\s[^]*ringside> /);

    shell.type('SELECT 1 / 0;\r');
    await shell.shows(/\[DIVIDE_BY_ZERO\].*\s+ringside> /);

    shell.type("SELECT 'on' || 'ward'; SELECT max(id % 7) FROM range(1000000000000000);\r", 'DROP VIEW readings;\r');
    await shell.shows(/onward/);
    shell.type(keys.interrupt);
    await shell.shows(/SPARK_JOB_CANCELLED.*\s+ringside> /);

    shell.type('SET spark.cassandra.auth.password=hunter2;\r', 'SELECT temperature + 1 FROM readings;\r');
    await shell.shows(/\n43\s[^]*ringside> /);
    shell.type(keys.end);
    expect((await shell.ended).status).toBe(0);
  });

  test('recalls whole statements of the last one, but keeps none with a secret', async () => {
    const file = path('state/sql-history.v1');
    expect(readFileSync(file, 'utf8')).not.toContain('hunter2');
    expect(statSync(file).mode & 0o077).toBe(0);

    using shell = onTerminal(['sql', '--format', 'json'], place);
    await shell.shows(PROMPT);
    shell.type(keys.up.repeat(5), keys.enter);
    await shell.shows(/s\)\s+ringside> /);
    shell.type('TABLE readings;\r', 'exit\r');
    await shell.shows(/{"temperature":42,"note":"a;\\nb"}/);
    expect((await shell.ended).status).toBe(0);
  });
});

describe('the Node shell', () => {
  test('sends functions with their variables to executors, and cancels an action', async () => {
    using shell = onTerminal(['shell', '--master', 'local[1]'], place);
    await shell.shows(PROMPT);

    shell.type('const factor = await spark.range(3).count()\r', 'function times(n) {\r', 'return n * factor }\r');
    shell.type('sc.parallelize([1, 2, 3]).map(times).collect()\r');
    await shell.shows(/\[ 3, 6, 9 \]\s+ringside> /);

    shell.type(
      "setTimeout(() => console.log('on' + 'ward'), 200), spark.range(1e15).selectExpr('max(id % 7)').show()\r",
    );
    await shell.shows(/onward/);
    shell.type(keys.interrupt);
    await shell.shows(/SPARK_JOB_CANCELLED.*\s+ringside> /);

    // The one slot is free again.
    shell.type("(await spark.range(5).agg(F.sum('id').as('sum')).first()).sum\r");
    await shell.shows(/10n\s+ringside> /);
    shell.type(keys.end);
    expect((await shell.ended).status).toBe(0);
    expect(readFileSync(path('state/shell-history.v1'), 'utf8')).toContain('.map(times).collect()\n');
  });

  test('runs the lines of a pipe in order, up to the first error', async () => {
    const input =
      "const n = await spark.range(4).count()\nspark.range(n)\nspark.sql('SELECT nope')\nconsole.log('late')\n";
    expect(await ringside(['shell'], { ...place, input })).toEqual({
      status: 1,
      stdout: 'DataFrame[id: bigint]\n',
      stderr: expect.stringMatching(/^Uncaught \[UNRESOLVED_COLUMN.*\n$/),
    });
  });
});
