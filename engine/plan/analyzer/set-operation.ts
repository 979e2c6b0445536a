import { present, unsupported } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { SetOperation } from '../../sql/syntax.ts';
import { widerType } from '../coercion.ts';
import { and, assign, cast, newAttribute } from '../expressions.ts';
import { join, type Plan, project } from '../nodes.ts';
import { type DataType, sameType } from '../types.ts';
import { analysisError } from './errors.ts';
import { distinct } from './grouping.ts';
import { apartFrom } from './join.ts';
import { columnsOf, type Relation, relationOf, visiblePlan } from './relation.ts';

type Operation = Pick<SetOperation, 'operator' | 'all' | 'position'>;

function commonTypes(left: Plan, right: Plan, { operator: name, position }: Operation): DataType[] {
  const operator = name.toUpperCase();
  if (left.output.length !== right.output.length) {
    const counts = { left: left.output.length, right: right.output.length };
    throw analysisError('NUM_COLUMNS_MISMATCH', { operator, ...counts }, { position });
  }

  return left.output.map(({ type }, index) => {
    const other = present(right.output[index], 'column').type;
    const common = widerType(type, other);
    if (common) return common;
    const types = { left: quotedType(type), right: quotedType(other) };
    throw analysisError('INCOMPATIBLE_COLUMN_TYPE', { operator, position: index + 1, ...types }, { position });
  });
}

function castTo(plan: Plan, types: readonly DataType[]): Plan {
  if (plan.output.every((column, index) => sameType(column.type, types[index] ?? column.type))) return plan;
  return project(
    plan,
    plan.output.map((column, index) => assign(column.name, cast(column, types[index] ?? column.type))),
  );
}

function unionAll(sides: readonly [Plan, Plan]): Plan {
  const output = sides[0].output.map((column, index) =>
    newAttribute({ ...column, nullable: sides.some((side) => side.output[index]?.nullable) }),
  );
  return { kind: 'union', children: sides.flatMap((side) => (side.kind === 'union' ? side.children : [side])), output };
}

export function combine(first: Relation, second: Relation, operation: Operation): Relation {
  const given = [visiblePlan(first), visiblePlan(apartFrom(first, second).right)] as const;
  const types = commonTypes(...given, operation);
  const [left, right] = [castTo(given[0], types), castTo(given[1], types)];

  if (operation.operator === 'union') {
    const all = relationOf(unionAll([left, right]));
    return operation.all ? all : distinct(all);
  }
  if (operation.all) throw unsupported(`${operation.operator.toUpperCase()} ALL`, operation.position);

  const kept = distinct(relationOf(left));
  const same = columnsOf(kept).map((column, index) =>
    bindCall('<=>', [column, present(right.output[index], 'column')]),
  );
  return relationOf(join(operation.operator === 'intersect' ? 'semi' : 'anti', kept.plan, right, and(same)));
}
