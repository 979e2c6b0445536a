import { readdir } from 'node:fs/promises';
import { join } from 'node:path';

import type { RecordBatch } from 'apache-arrow';

import { quote, type Sql } from '../functions/sql-text.ts';
import type { Expr } from '../plan/expressions.ts';
import type { Input, Plan } from '../plan/nodes.ts';
import type { DataType } from '../plan/types.ts';
import type { Grouping, RowGroup, ScanInput } from '../sources/source.ts';
import type { Connection } from './connection.ts';
import { copyToSql, inputQueries } from './file-sql.ts';
import type { FileTarget } from './files.ts';
import { GroupedResult } from './groups.ts';
import { KeptTable, saveSql } from './kept-table.ts';
import type { Kernel } from './kernel.ts';
import type { ExpressionLowering } from './lower-expression.ts';
import { lowerPlan, noRows } from './lower-plan.ts';
import { partQueries } from './parts.ts';

export interface BlockOptions {
  readonly compression?: 'lz4' | 'zstd' | undefined;
  /** The kernel holds a whole row group in memory as it writes it. */
  readonly smallGroups?: boolean;
}

export function blockFormat({ compression, smallGroups }: BlockOptions = {}): Sql {
  const groups = smallGroups ? ', ROW_GROUP_SIZE 8192' : '';
  return `FORMAT parquet, COMPRESSION ${compression ?? 'uncompressed'}, WRITE_BLOOM_FILTER false${groups}`;
}

/** One task's run of its stage's plan: give it the inputs, then take the result in one of its forms. */
export class FragmentRun {
  readonly #plan: Plan;
  readonly #connection: Connection;
  readonly #lowering: ExpressionLowering;
  readonly #inputs = new Map<number, Sql>();

  constructor(plan: Plan, connection: Connection, lowering: ExpressionLowering) {
    this.#plan = plan;
    this.#connection = connection;
    this.#lowering = lowering;
  }

  async provide({ id, output }: Pick<Input, 'id' | 'output'>, rows: ScanInput, limit?: number): Promise<void> {
    const types = output.map(({ type }) => type);
    this.#inputs.set(id, (await this.#queries(rows, types, limit)).join(' UNION ALL ') || noRows(output));
  }

  async #queries(rows: ScanInput, types: readonly DataType[], limit: number | undefined): Promise<Sql[]> {
    if (rows.kind === 'batches') return [await this.#connection.land(rows.batches, types, limit)];
    if (rows.kind !== 'parts') return inputQueries(rows, this.#lowering);

    this.#connection.onDispose(() => rows.close());
    return partQueries(rows.parts, this.#connection, (part) => this.#queries(part.rows, part.types, limit));
  }

  /** Lets this task run the child of a union that has this gate, or tells a node which partition the task has. */
  open(gate: number, partition = 0): void {
    this.#inputs.set(gate, String(partition));
  }

  #query(): Sql {
    return lowerPlan(this.#plan, this.#inputs, this.#lowering);
  }

  /** The result, or that of another plan over the inputs that have been provided. */
  batches(plan = this.#plan): AsyncGenerator<RecordBatch> {
    return this.#connection.batches(
      lowerPlan(plan, this.#inputs, this.#lowering),
      plan.output.map(({ type }) => type),
    );
  }

  keep(kernel: Kernel): Promise<KeptTable> {
    return KeptTable.of(this.#query(), this.#connection, kernel);
  }

  /** As one file of the kind that `toBlocks` writes. */
  async save(path: string): Promise<void> {
    await this.#connection.run(saveSql(this.#query(), path));
  }

  toFile(target: FileTarget): Promise<number> {
    return this.#connection.write(copyToSql(this.#query(), this.#plan.output, target, this.#lowering));
  }

  grouped(grouping: Grouping, dir: string): AsyncIterable<RowGroup> {
    const result = new GroupedResult(this.#connection, this.#lowering, this.#plan.output, grouping);
    return result.groups(this.#query(), dir, blockFormat());
  }

  /** Writes the rows under `dir`, in files that each hold rows of one partition. With no `partition`, all are in the first. */
  async toBlocks(
    partition: Expr | undefined,
    dir: string,
    given: BlockOptions,
  ): Promise<{ rows: number; files: Map<number, string[]> }> {
    const format = blockFormat(given);
    if (!partition) {
      const path = join(dir, 'block');
      const rows = await this.#connection.write(`COPY (${this.#query()}) TO ${quote(path)} (${format})`);
      return { rows, files: new Map(rows > 0 ? [[0, [path]]] : []) };
    }

    const numbered = `SELECT *, ${this.#lowering.sql(partition)} AS p FROM (${this.#query()})`;
    const options = `${format}, PARTITION_BY (p), OVERWRITE_OR_IGNORE`;
    const rows = await this.#connection.write(`COPY (${numbered}) TO ${quote(dir)} (${options})`);

    const entries = await readdir(dir, { recursive: true, withFileTypes: true });
    const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
    return { rows, files: Map.groupBy(paths, (path) => Number(/p=(\d+).[^=]*$/.exec(path)?.[1])) };
  }
}
