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
import { Connections } from './connection.ts';
import { cassandraError } from './errors.ts';
import { readOptions, refusePath } from './options.ts';
import { type CassandraPart, type CassandraScan, readParts } from './scan/read.ts';
import { describeTable } from './schema.ts';
import { CassandraTable } from './table.ts';
import { planWrite } from './write/plan.ts';
import { type CassandraWrite, writeRows } from './write/send.ts';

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

    const options = readOptions(request.options);
    const settings = sessionSettings.with(options.overrides);
    const schema = await describeTable(options, await this.#connections.get(settings), settings);
    return new CassandraTable(schema, options.overrides, this.#connections);
  }

  planWrite(request: WriteRequest, settings: Settings): Promise<WriteJob<CassandraWrite> | undefined> {
    return planWrite(request, settings, this.#connections);
  }

  read(scan: CassandraScan, parts: readonly CassandraPart[], task: TaskContext): ScanInput {
    return { kind: 'batches', batches: readParts(scan, parts, task, this.#connections) };
  }

  async write(write: CassandraWrite, rows: TaskRows, task: TaskContext): Promise<string[]> {
    await writeRows(write, rows.batches(), task, this.#connections, this.#permits);
    return [];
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
