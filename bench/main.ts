/** Runs the benchmarks that are named, or all of them. Run nothing else meanwhile. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

import { Argument, Option, program } from 'commander';

import { sourceDirectory } from '../test/testbed/host/paths.ts';
import { type CassandraOptions, FULL_SIZE } from './cassandra/readings.ts';
import type { Suite, TpcOptions } from './tpc/compare.ts';

/** The testbed's command that keeps each running for as long as another command does. */
const fixtures = { ring: 'ring', cluster: 'run' } as const;

interface Benchmark {
  readonly needs?: keyof typeof fixtures;
  /** It is loaded only when its turn comes. */
  run(options: CassandraOptions & { tasks: number } & TpcOptions): Promise<unknown>;
}

function onTpc(suite: Suite): Benchmark {
  return { run: async (options) => (await import('./tpc/compare.ts')).compareOnTpc(suite, options) };
}

const benchmarks: Record<string, Benchmark> = {
  sql: { run: () => import('./sql.ts') },
  tpch: onTpc({
    benchmark: 'tpch',
    scale: 1,
    passes: 4,
    rounds: 3,
    engines: ['spark', 'sail', 'duckdb', 'one', 'two'],
  }),
  'tpch-10': onTpc({ benchmark: 'tpch', scale: 10, passes: 1, engines: ['spark', 'sail', 'duckdb', 'one', 'two'] }),
  tpcds: onTpc({ benchmark: 'tpcds', scale: 1, passes: 2, engines: ['spark', 'one', 'two'] }),
  skew: { run: () => import('./skew.ts') },
  rdd: { run: () => import('./rdd.ts') },
  formats: { run: () => import('./formats.ts') },
  events: { run: async (options) => (await import('./events.ts')).eventCosts(options) },
  tasks: { run: () => import('./tasks.ts') },
  'driver-memory': { run: () => import('./driver-memory.ts') },
  simulation: { run: async () => (await import('./simulation/report.ts')).simulation() },
  'files-scale': { run: () => import('./files-scale.ts') },
  ui: { run: async (options) => (await import('./ui.ts')).besideSparksUi(options) },
  'point-reads': {
    needs: 'ring',
    run: async (options) => (await import('./cassandra/point-reads.ts')).pointReads(options),
  },
  connector: {
    needs: 'ring',
    run: async (options) => (await import('./cassandra/connector.ts')).besideConnector(options),
  },
  runtimes: { needs: 'cluster', run: async () => (await import('./kubernetes/runtimes.ts')).runtimes() },
  'many-jobs': { needs: 'cluster', run: async () => (await import('./kubernetes/many-jobs.ts')).manyJobs() },
};

program
  .name('node bench/main.ts')
  .addArgument(new Argument('[names...]').choices(Object.keys(benchmarks)))
  .option('--rows <count>', 'the rows in Cassandra; with few, a run shows only that it works', Number, FULL_SIZE)
  .option('--budget <settings...>', 'for point-reads: budgets to try, such as requestsInFlight=0.5,latencyTarget=5ms')
  .option('--tasks <count>', 'for ui and events: the tasks of the stage, from 50 to 100,000', Number, 100_000)
  .option('--only <engines...>', 'for TPC: some of spark, sail, duckdb, one and two')
  .option('--each', "for TPC: also print each query's time")
  .addOption(new Option('--inside <fixture>').choices(Object.keys(fixtures)).hideHelp())
  .parse();

const { inside, ...options } = program.opts<CassandraOptions & { inside?: Benchmark['needs'] }>();
const names = program.args.length > 0 ? program.args : Object.keys(benchmarks);

/** Runs this command again under the testbed, so that no benchmark shares the cores with a fixture that it does not use. */
function runInside(fixture: keyof typeof fixtures): void {
  const testbed = [join(sourceDirectory, 'main.ts'), fixtures[fixture], '--'];
  const again = [process.execPath, import.meta.filename, `--inside=${fixture}`, ...process.argv.slice(2)];
  const { status } = spawnSync(process.execPath, [...testbed, ...again], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

for (const name of names.filter((each) => benchmarks[each].needs === inside)) await benchmarks[name].run(options);

if (inside === undefined) {
  for (const fixture of new Set(names.flatMap((name) => benchmarks[name].needs ?? []))) runInside(fixture);
}
