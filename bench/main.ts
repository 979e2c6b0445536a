/** Runs the benchmarks that are named, or all of them. Run nothing else meanwhile. */
import { Argument, program } from 'commander';

import { type CassandraOptions, FULL_SIZE } from './cassandra/readings.ts';

/** Each is loaded only when its turn comes. */
const benchmarks: Record<string, (options: CassandraOptions) => Promise<unknown>> = {
  sql: () => import('./sql.ts'),
  rdd: () => import('./rdd.ts'),
  formats: () => import('./formats.ts'),
  'files-scale': () => import('./files-scale.ts'),
  'point-reads': async (options) => (await import('./cassandra/point-reads.ts')).pointReads(options),
  connector: async (options) => (await import('./cassandra/connector.ts')).besideConnector(options),
};

program
  .name('node bench/main.ts')
  .addArgument(new Argument('[names...]').choices(Object.keys(benchmarks)))
  .option('--rows <count>', 'the rows in Cassandra; with few, a run shows only that it works', Number, FULL_SIZE)
  .option('--budget <settings...>', 'for point-reads: budgets to try, such as requestsInFlight=0.5,latencyTarget=5ms')
  .parse();

for (const name of program.args.length > 0 ? program.args : Object.keys(benchmarks)) {
  await benchmarks[name](program.opts());
}
