/** A scan, a join and a write, by Ringside and by Spark with spark-cassandra-connector, in turn and on one ring. */
import { deepStrictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

import type { Session } from '@ringside/core';

import { ringsideAnswer } from '../../test/spark/answers.ts';
import { say } from '../../test/testbed/host/progress.ts';
import { loopbackRing } from '../../test/testbed/loopback-ring.ts';
import { scratchDir } from '../scratch.ts';
import { median, spread } from '../timing.ts';
import { CONNECTOR_SPARK_VERSION, CONNECTOR_VERSION, installConnector } from './install.ts';
import { type CassandraOptions, CATALOG, generated, keyOf, KEYSPACE, loadReadings, SCAN } from './readings.ts';

interface Run {
  readonly rows: unknown[];
  readonly seconds: number;
  /** Of the client's whole process. */
  readonly cpuSeconds: number;
}

interface Work {
  readonly statement: string;
  readonly warmUp: string;
  readonly runs: number;
  /** Gives the connector the size that Ringside has by default, so that the two are also compared on equal terms. */
  readonly tuning?: Record<string, string>;
  /** Gives what a write left, and clears it away. */
  after?(): Promise<unknown[]>;
}

const ROWS_PER_KEY = 20;

async function startSpark() {
  const { env, jar } = await installConnector();
  const cwd = scratchDir();
  const settings = {
    'spark.jars': jar,
    'spark.driver.memory': '4g',
    'spark.sql.shuffle.partitions': '2',
    'spark.sql.session.timeZone': 'UTC',
    'spark.sql.extensions': 'com.datastax.spark.connector.CassandraSparkExtensions',
    'spark.sql.catalog.cassandra': 'com.datastax.spark.connector.datasource.CassandraCatalog',
    'spark.cassandra.connection.host': loopbackRing.addresses.join(),
    'spark.ui.showConsoleProgress': 'false',
  };
  const args = [
    new URL('connector.py', import.meta.url).pathname,
    ...Object.entries(settings).map((pair) => pair.join('=')),
  ];
  const child = spawn('python3', args, { cwd, env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  return {
    async run(statement: string, tuning = {}): Promise<Run> {
      child.stdin.write(`${JSON.stringify({ statement, settings: tuning })}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`Spark failed on: ${statement}`);
      return JSON.parse(value);
    },
    async [Symbol.asyncDispose]() {
      child.stdin.end();
      await closed;
    },
  };
}

async function onRingside(spark: Session, statement: string): Promise<Run> {
  const before = process.cpuUsage();
  const answer = await ringsideAnswer(spark, statement);
  if ('condition' in answer) throw new Error(`Ringside failed with ${answer.condition} on: ${statement}`);
  const { user, system } = process.cpuUsage(before);
  return { ...answer, cpuSeconds: (user + system) / 1e6 };
}

type Engines = Record<string, (statement: string) => Promise<Run>>;

/** The engines take turns, so that none of them has the warmer ring. The last is Ringside. */
async function compare(name: string, work: Work, engines: Engines) {
  const runs = new Map(Object.keys(engines).map((engine) => [engine, [] as Run[]]));
  for (const statement of [work.warmUp, ...Array<string>(work.runs).fill(work.statement)]) {
    let agreed: unknown[] | undefined;
    for (const [engine, run] of Object.entries(engines)) {
      const result = await run(statement);
      const rows = (await work.after?.()) ?? result.rows;
      deepStrictEqual(rows, (agreed ??= rows), `The engines disagree on: ${name}`);
      runs.get(engine)?.push(result);
      say(`${name}, ${engine}: ${result.seconds.toFixed(2)} s`);
    }
  }

  const figures = [...runs].map(([engine, [, ...timed]]) => ({
    engine,
    seconds: timed.map(({ seconds }) => seconds),
    cpu: median(timed.map(({ cpuSeconds }) => cpuSeconds)),
  }));
  const ours = figures.at(-1)!;
  return figures.map(({ engine, seconds, cpu }) => ({
    work: name,
    engine,
    time: spread(seconds),
    'client CPU': `${cpu.toFixed(2)} s`,
    "Ringside's speed": `${(median(seconds) / median(ours.seconds)).toFixed(2)}x`,
    "Ringside's CPU": `${((100 * ours.cpu) / cpu).toFixed(0)}%`,
  }));
}

export async function besideConnector({ rows }: CassandraOptions): Promise<void> {
  await using ring = await loadReadings(rows);
  await using peer = await startSpark();
  ring.spark.conf.set('directJoinSetting', 'on');

  const lookUp = `SELECT count(*), sum(value), max(note)
                  FROM (SELECT ${keyOf(`(id * 7919 % ${rows})`)} FROM range(0, ${Math.ceil(rows / ROWS_PER_KEY)}, 1, 4))
                  JOIN ${CATALOG}.readings USING (sensor, ts)`;
  const [plan] = (await peer.run(`EXPLAIN ${lookUp}`)).rows;
  if (!String(plan).includes('Direct Join')) throw new Error(`The connector does not look the keys up:\n${plan}`);

  const works: Record<string, Work> = {
    'scan and aggregate': {
      statement: SCAN,
      warmUp: SCAN,
      runs: 3,
      tuning: { 'spark.cassandra.input.fetch.sizeInRows': '5000' },
    },
    'join of keys': { statement: lookUp, warmUp: lookUp, runs: 3 },
    write: {
      statement: `INSERT INTO ${CATALOG}.copies ${generated(rows)}`,
      warmUp: `INSERT INTO ${CATALOG}.copies ${generated(Math.ceil(rows / 10))}`,
      runs: 2,
      tuning: { 'spark.cassandra.output.batch.size.bytes': '32768' },
      async after() {
        const written = await onRingside(ring.spark, SCAN.replace('.readings', '.copies'));
        await ring.client.execute(`TRUNCATE ${KEYSPACE}.copies`);
        return written.rows;
      },
    },
  };

  const table = [];
  for (const [name, work] of Object.entries(works)) {
    const engines: Engines = {
      connector: (statement) => peer.run(statement),
      ...(work.tuning && { 'connector, tuned': (statement: string) => peer.run(statement, work.tuning) }),
      Ringside: (statement) => onRingside(ring.spark, statement),
    };
    table.push(...(await compare(name, work, engines)));
  }
  console.log(`${rows} rows, beside Spark ${CONNECTOR_SPARK_VERSION} with connector ${CONNECTOR_VERSION}:`);
  console.table(table);
}
