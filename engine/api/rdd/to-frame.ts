/** A DataFrame gives an RDD, so the way back is added to RDDs from here: neither file then imports the other. */
import { invalidArgument } from '../../errors/arguments.ts';
import { DataFrame } from '../dataframe.ts';
import { inferredColumns, relationOver } from './framing.ts';
import { RDD } from './rdd.ts';
import { node } from './stored-methods.ts';

declare module './rdd.ts' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat the class's parameter
  interface RDD<T> {
    /** Objects or arrays as rows, under a schema such as `'id INT, name STRING'`. With one column, bare values too. */
    toDF(schema: string): DataFrame;
    /** The types are inferred from the first 1,000 records, which takes a job. */
    toDF(names?: readonly string[]): Promise<DataFrame>;
  }
}

export function frameOf(rdd: RDD<unknown>, columns: Parameters<typeof relationOver>[1]): DataFrame {
  return new DataFrame(rdd[node].session, relationOver(rdd, columns));
}

async function inferredFrame(rdd: RDD<unknown>, names: readonly string[] | undefined): Promise<DataFrame> {
  const rows = frameOf(rdd, await inferredColumns(rdd));
  return names ? rows.toDF(names) : rows;
}

function toDF(
  this: RDD<unknown>,
  given?: string | readonly string[],
  ...rest: unknown[]
): DataFrame | Promise<DataFrame> {
  if (rest.length > 0)
    throw invalidArgument("toDF takes a schema such as 'id INT, name STRING', or an array of names.");
  return typeof given === 'string' ? frameOf(this, given) : inferredFrame(this, given);
}

Object.defineProperty(RDD.prototype, 'toDF', { value: toDF });
