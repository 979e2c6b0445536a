import type { Settings } from '../../config/settings.ts';
import { type Field, sameType } from '../../plan/types.ts';
import type { ScanPlan, ScanRequest, Table } from '../source.ts';
import type { Connections } from './connection.ts';
import { cassandraError } from './errors.ts';
import { shownName } from './names.ts';
import type { Overrides } from './options.ts';
import { estimateBytes } from './scan/estimate.ts';
import type { CassandraPart, CassandraScan } from './scan/read.ts';
import { splitCount, splitRing } from './scan/splits.ts';
import { type Column, describeTable, isKey, partitionKeyOf, type TableSchema } from './schema.ts';
import { placeReplicas } from './topology/placement.ts';
import { partitionerNamed } from './topology/tokens.ts';
import { sqlTypeOf } from './types/cql-type.ts';

export class CassandraTable implements Table<CassandraScan, CassandraPart> {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly schema: TableSchema;
  readonly #overrides: Overrides;
  readonly #connections: Connections;

  constructor(schema: TableSchema, overrides: Overrides, connections: Connections) {
    this.name = shownName(schema);
    this.fields = schema.columns.map((column) => ({
      name: column.name,
      type: sqlTypeOf(column.type),
      nullable: !isKey(column),
    }));
    this.schema = schema;
    this.#overrides = overrides;
    this.#connections = connections;
  }

  async planScan(request: ScanRequest, sessionSettings: Settings): Promise<ScanPlan<CassandraScan, CassandraPart>> {
    const settings = sessionSettings.with(this.#overrides);
    const connection = await this.#connections.get(settings);
    // Pages are decoded by the types in the plan, and a DataFrame can outlive the definition that it was loaded with.
    const schema = await describeTable(this.schema, connection, settings);
    const columns = request.fields.map((field) => this.#columnFor(field, schema));

    const ring = partitionerNamed(schema.partitioner);
    const tableBytes = await estimateBytes(schema, ring, connection, settings);
    const count = splitCount({
      tableBytes,
      splitBytes: settings.get('spark.cassandra.input.split.sizeInMB') * 2 ** 20,
      parallelism: request.parallelism,
    });
    const splits = splitRing(placeReplicas(connection.nodes(), schema.replication, connection.datacenter, ring), count);

    return {
      estimatedBytes: tableBytes > 0 ? tableBytes : undefined,
      scan: {
        keyspace: schema.keyspace,
        table: schema.table,
        partitioner: schema.partitioner,
        partitionKey: partitionKeyOf(schema.columns).map((column) => column.name),
        columns,
        overrides: this.#overrides,
      },
      splits: splits.map(({ ranges, replicas }) => ({
        part: { ranges: ranges.map(({ start, end }) => ({ start: String(start), end: String(end) })), replicas },
        replicas,
      })),
    };
  }

  #columnFor(field: Field, schema: TableSchema): Column {
    const column = schema.columns.find(({ name }) => name === field.name);
    if (column && sameType(sqlTypeOf(column.type), field.type)) return column;
    throw cassandraError('CASSANDRA_TABLE_CHANGED', { table: this.name, column: field.name });
  }
}
