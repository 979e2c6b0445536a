import { present } from '../../errors/error.ts';
import type { Dialect } from '../../functions/definition.ts';
import { bindCall } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { SetOperation } from '../../sql/syntax.ts';
import { widerType } from '../coercion.ts';
import { sameKeys } from '../decorrelation/unnest.ts';
import { type AggregateCall, assign, keep, literal, newAttribute } from '../expressions.ts';
import { aggregate, extend, generate, join, type Plan, select, union } from '../nodes.ts';
import { BIGINT, BOOLEAN, type DataType } from '../types.ts';
import { analysisError } from './errors.ts';
import { checkComparable, distinct } from './grouping.ts';
import { apartFrom } from './join.ts';
import { castColumns, type Relation, relationOf, visiblePlan } from './relation.ts';

type Operation = Pick<SetOperation, 'operator' | 'all' | 'position'>;

function commonTypes(left: Plan, right: Plan, { operator: name, position }: Operation, { ansi }: Dialect): DataType[] {
  const operator = name.toUpperCase();
  if (left.output.length !== right.output.length) {
    const counts = { left: left.output.length, right: right.output.length };
    throw analysisError('NUM_COLUMNS_MISMATCH', { operator, ...counts }, { position });
  }

  return left.output.map(({ type }, index) => {
    const other = present(right.output[index], 'column').type;
    const common = widerType(type, other, ansi);
    if (common) return common;
    const types = { left: quotedType(type), right: quotedType(other) };
    throw analysisError('INCOMPATIBLE_COLUMN_TYPE', { operator, position: index + 1, ...types }, { position });
  });
}

/** Counts each distinct row on each side, and repeats it as often as the operator says. */
function withMultiples(left: Plan, right: Plan, operator: 'intersect' | 'except'): Relation {
  const side = (plan: Plan, isLeft: boolean) => extend(plan, [assign('left', literal(isLeft, BOOLEAN))]);
  const both = union([side(left, true), side(right, false)]);
  const [columns, isLeft] = [both.output.slice(0, -1), present(both.output.at(-1), 'column')];

  const counts = [isLeft, bindCall('not', [isLeft])].map((test) =>
    assign('rows', bindCall('count_if', [test]) as AggregateCall),
  );
  const times = bindCall(
    operator === 'intersect' ? 'least' : '-',
    counts.map(({ attribute }) => attribute),
  );
  const copy = newAttribute({ name: 'copy', type: BIGINT, nullable: false });
  return relationOf(
    select(generate(aggregate(both, columns.map(keep), counts), bindCall('$indexes', [times]), copy), columns),
  );
}

export function combine(first: Relation, second: Relation, operation: Operation, dialect: Dialect): Relation {
  const given = [visiblePlan(first), visiblePlan(apartFrom(first, second).right)] as const;
  const types = commonTypes(...given, operation, dialect);
  const [left, right] = [castColumns(given[0], types, dialect), castColumns(given[1], types, dialect)];

  if (operation.operator === 'union') {
    const all = relationOf(union([left, right]));
    return operation.all ? all : distinct(all);
  }
  checkComparable(left.output);
  if (operation.all) return withMultiples(left, right, operation.operator);

  const kept = distinct(relationOf(left));
  return relationOf(
    join(operation.operator === 'intersect' ? 'semi' : 'anti', kept.plan, right, sameKeys(left.output, right.output)),
  );
}
