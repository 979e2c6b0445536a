/** A DataFrame gives an RDD, so the way back is added to RDDs from here: neither file then imports the other. */
import { RingsideError } from '../../errors/error.ts';
import { scanOf } from '../../plan/analyzer/leaves.ts';
import { relationOf } from '../../plan/analyzer/relation.ts';
import type { Field } from '../../plan/types.ts';
import { rddTable } from '../../rdd/as-table.ts';
import { RDD_SOURCE } from '../../sources/own.ts';
import { parseFields } from '../../sql/parse.ts';
import { DataFrame } from '../dataframe.ts';
import { invalidArgument } from '../frames/arguments.ts';
import { inferType } from '../values.ts';
import { RDD } from './rdd.ts';
import { node } from './stored-methods.ts';

const SAMPLED_RECORDS = 1000;

declare module './rdd.ts' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat the class's parameter
  interface RDD<T> {
    /** Objects or arrays as rows, under a schema such as `'id INT, name STRING'`. With one column, bare values too. */
    toDF(schema: string): DataFrame;
    /** The types are inferred from the first 1,000 records, which takes a job. */
    toDF(names?: readonly string[]): Promise<DataFrame>;
  }
}

export function frameOf(rdd: RDD<unknown>, fields: readonly Field[]): DataFrame {
  return new DataFrame(rdd[node].session, relationOf(scanOf(RDD_SOURCE, rddTable(rdd[node], fields))));
}

function inferredFields(sample: readonly unknown[]): readonly Field[] {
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

async function inferredFrame(rdd: RDD<unknown>, names: readonly string[] | undefined): Promise<DataFrame> {
  const rows = frameOf(rdd, inferredFields(await rdd.take(SAMPLED_RECORDS)));
  return names ? rows.toDF(names) : rows;
}

function toDF(
  this: RDD<unknown>,
  given?: string | readonly string[],
  ...rest: unknown[]
): DataFrame | Promise<DataFrame> {
  if (rest.length > 0)
    throw invalidArgument("toDF takes a schema such as 'id INT, name STRING', or an array of names.");
  return typeof given === 'string' ? frameOf(this, parseFields(given)) : inferredFrame(this, given);
}

Object.defineProperty(RDD.prototype, 'toDF', { value: toDF });
