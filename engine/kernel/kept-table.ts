import { quote, type Sql } from '../functions/sql-text.ts';
import { BIGINT, STRING } from '../plan/types.ts';
import type { Connection } from './connection.ts';
import { readParquetSql } from './file-sql.ts';

const widths: readonly (readonly [RegExp, number])[] = [
  [/^(BOOLEAN|TINYINT)$/, 1],
  [/^SMALLINT$/, 2],
  [/^(INTEGER|FLOAT|DATE)$/, 4],
  [/^(DECIMAL\((19|[23]\d),\d+\)|HUGEINT)$/, 16],
  [/^(BIGINT|DOUBLE|DECIMAL\(\d+,\d+\)|TIMESTAMP[A-Z ]*)$/, 8],
];

/** The kernel does not say what one table takes, so it is added up from the values. */
async function bytesIn(table: Sql, rows: number, connection: Connection): Promise<number> {
  const described = await connection.rows(`SELECT column_type FROM (DESCRIBE ${table})`, [STRING]);
  const sums = described.map(([type], index) => {
    const [column, width] = [`#${index + 1}`, widths.find(([pattern]) => pattern.test(type as string))?.[1]];
    if (width !== undefined) return String(rows * width);
    const bytes =
      type === 'BLOB'
        ? `octet_length(${column})`
        : type === 'VARCHAR'
          ? `strlen(${column})`
          : `2 * strlen(${column}::VARCHAR)`;
    return `${rows * 4} + coalesce(sum(${bytes}), 0)`;
  });
  const [[bytes] = []] = await connection.rows(`SELECT (0 * count(*) + ${sums.join(' + ')})::BIGINT FROM ${table}`, [
    BIGINT,
  ]);
  return Number(bytes);
}

export function saveSql(query: Sql, path: string): Sql {
  return `COPY (${query}) TO ${quote(path)} (FORMAT parquet, COMPRESSION lz4, WRITE_BLOOM_FILTER false, ROW_GROUP_SIZE 16384)`;
}

interface Connector {
  connect(): Promise<Connection>;
}

let tables = 0;

/** Rows in the kernel's own columnar storage, which every task can read until they are dropped. */
export class KeptTable {
  readonly name: Sql = `kept_${tables++}`;
  readonly #kernel: Connector;
  #bytes = 0;

  private constructor(kernel: Connector) {
    this.#kernel = kernel;
  }

  /** `connection` is the one on which the query can run. */
  static async of(query: Sql, connection: Connection, kernel: Connector): Promise<KeptTable> {
    const table = new KeptTable(kernel);
    const rows = await connection.write(`CREATE TABLE ${table.name} AS ${query}`);
    try {
      table.#bytes = await bytesIn(table.name, rows, connection);
      return table;
    } catch (error) {
      table.drop();
      throw error;
    }
  }

  /** From a file that `save` wrote. */
  static async load(path: string, kernel: Connector): Promise<KeptTable> {
    using connection = await kernel.connect();
    return await KeptTable.of(`SELECT * FROM ${readParquetSql([path])}`, connection, kernel);
  }

  get bytes(): number {
    return this.#bytes;
  }

  save(path: string): Promise<void> {
    return this.#run(saveSql(`FROM ${this.name}`, path));
  }

  /** It can fail only if the kernel has closed, and then the table is gone too. */
  drop(): void {
    this.#run(`DROP TABLE ${this.name}`).catch(() => undefined);
  }

  async #run(statement: Sql): Promise<void> {
    using connection = await this.#kernel.connect();
    await connection.run(statement);
  }
}
