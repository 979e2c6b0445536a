import type { Settings } from '../../config/settings.ts';
import { type Field, sameType } from '../../plan/types.ts';
import type { Filter } from '../filters.ts';
import type { CellProperty, LookUp, Partitioning, ScanPlan, ScanRequest, Table } from '../source.ts';
import type { Connections } from './connection.ts';
import { cassandraError } from './errors.ts';
import { shownName } from './names.ts';
import type { Overrides } from './options.ts';
import type { KeyMap } from './pushdown/key-splits.ts';
import { boundedTimeuuid, restrict, type Restrictions } from './pushdown/restrictions.ts';
import { unpushedIn } from './pushdown/unpushed.ts';
import { hashesAsSql } from './pushdown/values.ts';
import { metadataColumn, type MetadataRequest } from './scan/cell-metadata.ts';
import { estimateSize } from './scan/estimate.ts';
import { looksUpCheaper, planLookUps, planScan, type Reading } from './scan/plan.ts';
import type { CassandraPart, CassandraScan, Refinement, Selected } from './scan/statement.ts';
import { describeTable, isKey, partitionKeyOf, type TableSchema } from './schema.ts';
import { placeReplicas } from './topology/placement.ts';
import { partitionerNamed } from './topology/tokens.ts';
import { sqlTypeOf } from './types/cql-type.ts';

/** How a table was opened. */
export interface Opening {
  readonly overrides: Overrides;
  /** Columns to add to the table's own. */
  readonly metadata?: readonly MetadataRequest[] | undefined;
  readonly refinement?: Refinement | undefined;
}

function fieldOf(column: Selected): Field {
  return { name: column.name, type: sqlTypeOf(column.type), nullable: !isKey(column) };
}

/** Tables with the same partitioner and the same types of key give equal keys the same token, in any ring. */
function partitioningOf({ columns, partitioner }: TableSchema): Partitioning | undefined {
  const key = partitionKeyOf(columns);
  if (!key.every(({ type }) => hashesAsSql(type))) return undefined;
  return { hash: JSON.stringify([partitioner, ...key.map(({ type }) => type)]), columns: key.map(({ name }) => name) };
}

export class CassandraTable implements Table<CassandraScan, CassandraPart> {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly partitioning: Partitioning | undefined;
  readonly schema: TableSchema;
  readonly #opening: Opening;
  readonly #connections: Connections;
  /** By the names of their fields. */
  readonly #metadata: Map<string, MetadataRequest>;

  constructor(schema: TableSchema, opening: Opening, connections: Connections) {
    const { metadata = [] } = opening;
    this.name = shownName(schema);
    this.fields = [...schema.columns, ...metadata.map((request) => metadataColumn(request, schema))].map(fieldOf);
    this.partitioning = partitioningOf(schema);
    this.schema = schema;
    this.#opening = opening;
    this.#connections = connections;
    this.#metadata = new Map(metadata.map((request) => [request.name, request]));

    const names = this.fields.map(({ name }) => name);
    const twice = names.find((name, position) => names.indexOf(name) < position);
    if (twice !== undefined) {
      throw cassandraError('CASSANDRA_INVALID_OPTION', { problem: `cannot give two columns the name "${twice}"` });
    }
  }

  /** The same table, read with clauses that SQL does not have. */
  refined(refinement: Refinement): CassandraTable {
    return new CassandraTable(this.schema, { ...this.#opening, refinement }, this.#connections);
  }

  /** Where each partition key belongs: `keys` has a split for each range of the ring, and `replicas` their host IDs. */
  async placement(settings: Settings): Promise<{ keys: KeyMap; replicas: (readonly string[])[] }> {
    const { ring, schema } = await this.#reading(
      { fields: [], parallelism: 1 },
      this.#restrict([], settings),
      settings,
    );
    const partitionKey = partitionKeyOf(schema.columns).map((column) => ({ column }));
    const splits = ring.map(({ start, end }) => [{ start: String(start), end: String(end) }]);
    return {
      keys: { partitioner: schema.partitioner, partitionKey, splits },
      replicas: ring.map(({ replicas }) => replicas),
    };
  }

  cellField(property: CellProperty, column: string): Field {
    const request = { property, column, name: `${property}(${column})` };
    const field = fieldOf(metadataColumn(request, this.schema));
    if (field.type.kind === 'array') {
      const reason = `has one for each element. Read them as an array with the option ${property}.${column}=NAME`;
      throw cassandraError('CASSANDRA_NO_CELL_METADATA', { property, table: this.name, column, reason });
    }
    this.#metadata.set(request.name, request);
    return field;
  }

  handles(filters: readonly Filter[], settings: Settings): readonly Filter[] {
    return this.#restrict(filters, settings).handled;
  }

  async planScan(request: ScanRequest, settings: Settings): Promise<ScanPlan<CassandraScan, CassandraPart>> {
    const reading = await this.#reading(request, this.#restrict(request.filters ?? [], settings), settings);
    return { ...planScan(reading), notes: { unpushed: unpushedIn(reading) } };
  }

  lookUpBy(
    joined: readonly string[],
    filters: readonly Filter[],
    sessionSettings: Settings,
  ): LookUp<CassandraScan, CassandraPart> | undefined {
    const settings = sessionSettings.with(this.#opening.overrides);
    const choice = settings.get('spark.cassandra.sql.directJoinSetting');
    const restrictions = this.#restrict(filters, settings, joined);
    const { key = [], handled } = restrictions;
    const columns = key.flatMap(({ column, values }) => (values ? [] : [column]));
    if (choice === 'off' || !columns.some(({ role }) => role === 'partition_key')) return undefined;

    const ratio = settings.get('spark.cassandra.sql.directJoinSizeRatio');
    return {
      columns: columns.map(({ name }) => name),
      forced: choice === 'on',
      handled,
      plan: async (request, keyCount) => {
        const reading = await this.#reading(request, restrictions, settings);
        const isWorth = choice === 'on' || looksUpCheaper(keyCount, key, reading.size, ratio);
        return isWorth ? planLookUps(reading, key, keyCount) : undefined;
      },
    };
  }

  #restrict(filters: readonly Filter[], sessionSettings: Settings, joined?: readonly string[]): Restrictions {
    const settings = sessionSettings.with(this.#opening.overrides);
    const limits = {
      listed: settings.get('spark.cassandra.sql.inClauseToJoinConversionThreshold') || Infinity,
      keys: settings.get('spark.cassandra.sql.inClauseToFullScanConversionThreshold'),
    };
    return restrict(this.schema, settings.get('spark.cassandra.sql.pushdown') ? filters : [], limits, joined);
  }

  async #reading(request: ScanRequest, restrictions: Restrictions, sessionSettings: Settings): Promise<Reading> {
    const unpushed = request.filters?.filter((filter) => !restrictions.pushed.includes(filter)) ?? [];
    const column = boundedTimeuuid(unpushed, this.schema.columns);
    if (column !== undefined) throw cassandraError('CASSANDRA_TIMEUUID_RANGE', { table: this.name, column });

    const { overrides, refinement = {} } = this.#opening;
    const settings = sessionSettings.with(overrides);
    const connection = await this.#connections.get(settings);
    const partitioner = partitionerNamed(this.schema.partitioner);
    // Pages are decoded by the types in the plan, and a DataFrame can outlive the definition that it was loaded with.
    const [schema, size] = await Promise.all([
      describeTable(this.schema, connection, settings),
      estimateSize(this.schema, partitioner, connection, settings),
    ]);

    const filtered = restrictions.pushed.flatMap((filter) => ('column' in filter ? [filter.column] : []));
    for (const own of this.schema.columns) {
      if (isKey(own) || filtered.includes(own.name)) this.#columnFor(fieldOf(own), schema);
    }
    const columns = request.fields.map((field) => this.#columnFor(field, schema));
    const ring = placeReplicas(connection.nodes(), schema.replication, connection.datacenter, partitioner);
    return { schema, ring, size, columns, restrictions, refinement, request, settings, overrides };
  }

  #columnFor(field: Field, schema: TableSchema): Selected {
    const metadata = this.#metadata.get(field.name);
    const column = metadata ? metadataColumn(metadata, schema) : schema.columns.find(({ name }) => name === field.name);
    if (column && sameType(sqlTypeOf(column.type), field.type)) return column;
    throw cassandraError('CASSANDRA_TABLE_CHANGED', { table: this.name, column: field.name });
  }
}
