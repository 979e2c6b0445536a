import type { RecordBatch } from 'apache-arrow';

import type { Settings } from '../../config/settings.ts';
import type { PermitService } from '../../protocol/permits.ts';
import type {
  OpenRequest,
  Options,
  ScanInput,
  Source,
  TaskContext,
  TaskRows,
  WriteJob,
  WriteRequest,
} from '../source.ts';
import { withCluster } from './clusters.ts';
import { Connections } from './connection.ts';
import { RingSchema } from './definitions/ring-schema.ts';
import { cassandraError } from './errors.ts';
import { findByName } from './names.ts';
import { overridesOf, refusePath } from './options.ts';
import { readOptions } from './scan/options.ts';
import { type CassandraPart, type CassandraScan, lookUpKeys, readParts } from './scan/read.ts';
import { describeTable } from './schema.ts';
import { CassandraTable } from './table.ts';
import { planWrite } from './write/plan.ts';
import { type CassandraWrite, writeRows } from './write/send.ts';

const EXACT_TYPES = 'spark.cassandra.exactTypes';

export class CassandraSource implements Source<CassandraScan, CassandraPart, CassandraWrite> {
  readonly #connections: Connections;
  readonly #permits: PermitService;

  constructor(permits: PermitService) {
    this.#connections = new Connections(permits);
    this.#permits = permits;
  }

  async open(request: OpenRequest, sessionSettings: Settings): Promise<CassandraTable> {
    refusePath(request.paths[0]);
    if (request.schema) {
      throw cassandraError('CASSANDRA_INVALID_OPTION', { problem: "takes no schema: it uses the table's own" });
    }

    const options = readOptions(withCluster(request.options, sessionSettings));
    const settings = sessionSettings.with(options.overrides);
    const schema = await describeTable(options, await this.#connections.get(settings), settings);
    const metadata = options.metadata.filter(
      ({ column }) => !options.ignoresMissing || findByName(schema.columns, column),
    );
    // The types of its columns must stay as they are now, whatever is set later.
    const overrides = { ...options.overrides, [EXACT_TYPES]: settings.get(EXACT_TYPES).join() };
    return new CassandraTable(schema, { overrides, metadata }, this.#connections);
  }

  planWrite(request: WriteRequest, settings: Settings): Promise<WriteJob<CassandraWrite> | undefined> {
    return planWrite({ ...request, options: withCluster(request.options, settings) }, settings, this.#connections);
  }

  read(scan: CassandraScan, parts: readonly CassandraPart[], task: TaskContext): ScanInput {
    return { kind: 'batches', batches: readParts(scan, parts, task, this.#connections) };
  }

  lookUp(scan: CassandraScan, keys: AsyncIterable<RecordBatch>, task: TaskContext): ScanInput {
    return { kind: 'batches', batches: lookUpKeys(scan, keys, task, this.#connections) };
  }

  async write(write: CassandraWrite, rows: TaskRows, task: TaskContext): Promise<string[]> {
    await writeRows(write, rows.batches(), task, this.#connections, this.#permits);
    return [];
  }

  /** For listing and changing what a ring holds. */
  async schemaOf(cluster: string, keyspace: string | undefined, sessionSettings: Settings): Promise<RingSchema> {
    const options = withCluster({ cluster, ...(keyspace !== undefined && { keyspace }) }, sessionSettings);
    const settings = sessionSettings.with(overridesOf(options, ['keyspace']));
    return new RingSchema(await this.#connections.get(settings), settings);
  }

  optionsForName(name: readonly string[]): Options {
    const [keyspace, table, ...rest] = name;
    if (!keyspace || !table || rest.length > 0) {
      throw cassandraError('CASSANDRA_INVALID_NAME', { name: ['cassandra', ...name] });
    }
    return { keyspace, table };
  }

  close(): Promise<void> {
    return this.#connections.close();
  }
}
