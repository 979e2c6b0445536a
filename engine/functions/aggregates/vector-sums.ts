/** Sums and averages of vectors, element by element. A vector with a NULL in it is left out. */
import { RingsideError } from '../../errors/error.ts';
import { arrayOf, DOUBLE } from '../../plan/types.ts';
import type { FunctionTable, Macro } from '../definition.ts';
import { expectOneOf } from '../numbers/arguments.ts';
import { VECTOR } from '../numbers/vectors.ts';
import { aggregateMacro, structType } from './building.ts';
import { folding, hosted, mergedBy } from './folding.ts';

type Total = [count: number, sums: number[]];

const TOTAL = structType({ count: DOUBLE, sums: arrayOf(DOUBLE) });

function added([count, sums]: Total, [otherCount, others]: Total): Total {
  if (sums.length !== others.length) {
    const problem = `Vectors must have one length, but they have ${sums.length} and ${others.length}.`;
    throw new RingsideError('VECTOR_DIMENSION_MISMATCH', problem);
  }
  return [count + otherCount, sums.map((sum, index) => sum + (others[index] ?? 0))];
}

function total(parts: readonly Total[]): Total | null {
  return parts.length > 0 ? parts.reduce(added) : null;
}

function ofTotal(finish: string): Macro {
  return aggregateMacro([1, 1], ([vector], site) =>
    site.call(finish, site.call('$vector_total', expectOneOf(vector, [VECTOR], site))),
  );
}

function finishing(run: (total: Total) => number[]) {
  return hosted({ arity: [1, 1], bind: (args) => ({ args, type: VECTOR }), run: () => run });
}

export const vectorSums: FunctionTable = {
  vector_sum: ofTotal('$vector_sum'),
  vector_avg: ofTotal('$vector_avg'),
  $vector_sum: finishing(([, sums]) => sums),
  $vector_avg: finishing(([count, sums]) => sums.map((sum) => sum / count)),
  $vector_total: folding({
    arity: [1, 1],
    bind: (args) => ({ args, type: TOTAL }),
    run: () => (vectors: (number | null)[][]) =>
      total(vectors.filter((vector) => !vector.includes(null)).map((vector) => [1, vector as number[]])),
    merge: mergedBy('$merged_vector_total'),
  }),
  $merged_vector_total: folding({ arity: [1, 1], bind: (args) => ({ args, type: TOTAL }), run: () => total }),
};
