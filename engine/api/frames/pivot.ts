import { RingsideError } from '../../errors/error.ts';
import { distinct } from '../../plan/analyzer/grouping.ts';
import { ascending } from '../../plan/analyzer/layout.ts';
import { orderResult } from '../../plan/analyzer/over-result.ts';
import { pivot, unpivot } from '../../plan/analyzer/reshaping.ts';
import { idsOf, literal, references } from '../../plan/expressions.ts';
import type { Expression, Pivot } from '../../sql/syntax.ts';
import { syntax } from '../columns/syntax.ts';
import { columnFor, type Frame } from './frame.ts';

const MOST_PIVOT_VALUES = 1000;

/** The distinct values of a column, in order. */
export async function pivotValues(frame: Frame, column: Expression): Promise<Expression[]> {
  const { type } = frame.resolve(column);
  const values = frame.select([column]).derive(distinct);
  const keys = values.columns.map((key) => ascending(columnFor(key)[syntax]));
  const ordered = values.derive((relation, environment) => orderResult(relation, keys, environment));

  const rows = await ordered.limit(MOST_PIVOT_VALUES + 1).rows();
  if (rows.length > MOST_PIVOT_VALUES) {
    const message = `The column of pivot has more than ${MOST_PIVOT_VALUES} distinct values. Pass a list of those wanted.`;
    throw new RingsideError('_LEGACY_ERROR_TEMP_1324', message);
  }
  return rows.map(([value = null]) => ({ kind: 'resolved', expr: literal(value, type) }));
}

export function pivoted(frame: Frame, keys: readonly Expression[], clause: Omit<Pivot, 'kind' | 'input'>): Frame {
  return frame.derive((relation, environment) =>
    pivot(relation, frame.lineage.follow(clause), environment, frame.items(keys)),
  );
}

/** With no `values`, it takes every column that `ids` do not use. */
export function unpivoted(
  frame: Frame,
  ids: readonly Expression[],
  values: readonly Expression[] | undefined,
  [labelName, valueName]: readonly [string, string],
): Frame {
  const kept = frame.items(ids);
  const used = idsOf(kept.flatMap(({ expr }) => references(expr)));
  const sources = values ?? frame.columns.filter(({ id }) => !used.has(id)).map((column) => columnFor(column)[syntax]);

  const clause = { sources: frame.lineage.follow(sources), valueNames: [valueName], labelName, includeNulls: true };
  return frame.derive((relation, environment) => unpivot(relation, clause, environment, kept));
}
