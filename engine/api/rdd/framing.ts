/** Records as the rows of a relation. */
import { RingsideError } from '../../errors/error.ts';
import { scanOf } from '../../plan/analyzer/leaves.ts';
import { type Relation, relationOf } from '../../plan/analyzer/relation.ts';
import type { Field } from '../../plan/types.ts';
import { rddTable } from '../../rdd/as-table.ts';
import { RDD_SOURCE } from '../../sources/own.ts';
import { parseFields } from '../../sql/parse.ts';
import { inferType } from '../../values/user-values.ts';
import type { RDD } from './rdd.ts';
import { node } from './stored-methods.ts';

const SAMPLED_RECORDS = 1000;

export function relationOver(records: RDD<unknown>, columns: readonly Field[] | string): Relation {
  return relationOf(
    scanOf(RDD_SOURCE, rddTable(records[node], typeof columns === 'string' ? parseFields(columns) : columns)),
  );
}

export async function inferredColumns(records: RDD<unknown>): Promise<readonly Field[]> {
  const sample = await records.take(SAMPLED_RECORDS);
  const [first] = sample;
  if (sample.length === 0)
    throw new RingsideError('CANNOT_INFER_EMPTY_SCHEMA', "The RDD is empty. Give a schema such as 'id INT'.");
  if (Array.isArray(first)) {
    const column = (index: number) => sample.map((record) => (record as unknown[] | null)?.[index]);
    return first.map((_value, index) => ({ name: `_${index + 1}`, type: inferType(column(index)), nullable: true }));
  }
  const type = inferType(sample);
  return type.kind === 'struct' ? type.fields : [{ name: 'value', type, nullable: true }];
}
