import type { RecordBatch } from 'apache-arrow';

import type { Sql } from '../functions/sql-text.ts';
import type { Expr } from '../plan/expressions.ts';
import type { Input, Plan } from '../plan/nodes.ts';
import type { DataType } from '../plan/types.ts';
import type { Grouping, RowGroup, ScanInput } from '../sources/source.ts';
import { blockFormat, type BlockOptions, type Blocks, writeBlocks } from './blocks.ts';
import type { Connection } from './connection.ts';
import { isOverflow } from './errors.ts';
import { copyToSql, inputQueries } from './file-sql.ts';
import type { FileTarget } from './files.ts';
import { GroupedResult } from './groups.ts';
import { KeptTable, saveSql } from './kept-table.ts';
import type { Kernel } from './kernel.ts';
import type { ExpressionLowering } from './lower-expression.ts';
import { lowerPlan, noRows } from './lower-plan.ts';
import { partQueries } from './parts.ts';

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

  #query(plan = this.#plan): Sql {
    return lowerPlan(plan, this.#inputs, this.#lowering);
  }

  /** Runs the query with narrow sums, and again as it is typed if a value is too large for those. */
  async #narrowFirst<Result>(run: (query: Sql) => Promise<Result>, plan = this.#plan): Promise<Result> {
    const { sql, hasNarrowed } = this.#lowering.withNarrowSums(() => this.#query(plan));
    try {
      return await run(sql);
    } catch (error) {
      if (!hasNarrowed || !isOverflow(error)) throw error;
      return run(this.#query(plan));
    }
  }

  /** The result, or that of another plan over the inputs that have been provided. */
  async *batches(plan = this.#plan): AsyncGenerator<RecordBatch> {
    const types = plan.output.map(({ type }) => type);
    const table = await this.#narrowFirst((query) => this.#connection.compute(query), plan);
    yield* this.#connection.drain(table, types);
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
  toBlocks(partition: Expr | undefined, dir: string, options: BlockOptions): Promise<Blocks> {
    const number = partition && this.#lowering.sql(partition);
    return this.#narrowFirst((query) => writeBlocks(this.#connection, query, number, dir, options));
  }
}
