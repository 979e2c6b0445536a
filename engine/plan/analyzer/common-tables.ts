/** WITH, and WITH RECURSIVE. */
import { errorTable, type Position } from '../../errors/error.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { CommonTable, Query, With } from '../../sql/syntax.ts';
import { widerType } from '../coercion.ts';
import { newAttribute, newId } from '../expressions.ts';
import { type Plan, preserves } from '../nodes.ts';
import { childrenOf } from '../traversal.ts';
import { isIntegral, sameType } from '../types.ts';
import { quotedName } from './errors.ts';
import { aliased, castColumns, copyOf, type Environment, type Relation, relationOf, visiblePlan } from './relation.ts';
import { sameName } from './scope.ts';

const commonTableError = errorTable({
  DUPLICATED_CTE_NAMES: (p: { name: string }) => `WITH defines ${p.name} twice.`,
  INVALID_RECURSIVE_CTE: (p: { name: string }) =>
    `The recursive table ${p.name} must be a query that does not use it, UNION ALL one that does.`,
  UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE: (p: { name: string }) =>
    `The recursive table ${p.name} needs UNION ALL, not UNION.`,
  _LEGACY_ERROR_TEMP_0035: (p: { name: string }) => `MAX RECURSION LEVEL of ${p.name} needs WITH RECURSIVE.`,
  'INVALID_RECURSIVE_REFERENCE.PLACE': (p: { name: string }) =>
    `The recursive table ${p.name} cannot use itself in an aggregate, or in a side of a join whose rows can be left out.`,
  NUM_COLUMNS_MISMATCH: (p: { name: string }) => `The two parts of ${p.name} must have the same number of columns.`,
  CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE: (p: { name: string; from: string; to: string }) =>
    `A column of ${p.name} starts as ${p.to}, so its recursive part cannot give ${p.from}.`,
});

function withTable(environment: Environment, name: string, use: () => Relation): Environment {
  return {
    ...environment,
    table: (wanted) =>
      wanted.name.length === 1 && sameName(wanted.name.join(), name) ? use() : environment.table(wanted),
  };
}

/** Whether the last round is read where its rows do not simply add to the result. */
function isMisplaced(plan: Plan, id: number, closed = false): boolean {
  if (plan.kind === 'stored') return closed && plan.id === id;
  if (plan.kind === 'join' && plan.written) {
    const [left, right] = [preserves(plan.type, 'right'), plan.type !== 'inner' && plan.type !== 'right'];
    return isMisplaced(plan.left, id, closed || left) || isMisplaced(plan.right, id, closed || right);
  }
  const groups = plan.kind === 'aggregate' && plan.written === true;
  return childrenOf(plan).some((child) => isMisplaced(child, id, closed || groups));
}

function unlimitedIfOff(limit: number): number {
  return limit < 0 ? Infinity : limit;
}

/** A table of WITH RECURSIVE. `query` is its definition, less the WITH clauses that `environment` has already taken in. */
function recursiveTable(table: CommonTable, query: Query, environment: Environment, position?: Position): Relation {
  const { columns, levelLimit } = table;
  const name = quotedName([table.name]);
  const fail = (condition: Parameters<typeof commonTableError>[0], types = { from: '', to: '' }) =>
    commonTableError(condition, { name, ...types }, { position });

  const id = newId();
  const start: { anchor?: Plan } = {};
  let uses = 0;
  const within = withTable(environment, table.name, () => {
    if (!start.anchor) throw fail('INVALID_RECURSIVE_CTE');
    uses++;
    const output = start.anchor.output.map((column) => newAttribute({ ...column, nullable: true }));
    return aliased(relationOf({ kind: 'stored', id, output }), [table.name], columns);
  });

  let [body, scoped] = [query, within];
  while (body.kind === 'with') [body, scoped] = [body.body, withCommonTables(body, scoped)];
  if (body.kind !== 'set-operation' || body.operator !== 'union') return environment.query(body, scoped);

  const anchor = (start.anchor = visiblePlan(environment.query(body.left, scoped)));
  const step = visiblePlan(environment.query(body.right, scoped));
  if (uses === 0) return environment.query(body, scoped);
  if (!body.all) throw fail('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE');
  if (isMisplaced(step, id)) throw fail('INVALID_RECURSIVE_REFERENCE.PLACE');
  if (step.output.length !== anchor.output.length) throw fail('NUM_COLUMNS_MISMATCH');

  const types = anchor.output.map(({ type: to }, index) => {
    const from = step.output[index]?.type ?? to;
    const wider = widerType(from, to, environment.ansi);
    if ((wider && sameType(wider, to)) || (isIntegral(from) && isIntegral(to))) return to;
    throw fail('CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE', { from: quotedType(from), to: quotedType(to) });
  });
  const { settings } = environment;
  return relationOf({
    kind: 'recursion',
    id,
    anchor,
    step: castColumns(step, types, environment),
    most: {
      levels: unlimitedIfOff(levelLimit ?? settings.get('spark.sql.cteRecursionLevelLimit')),
      rows: unlimitedIfOff(settings.get('spark.sql.cteRecursionRowLimit')),
    },
    output: anchor.output.map((column) => newAttribute({ ...column, nullable: true })),
  });
}

/** Each common table sees those before it, and hides any table of its name. */
export function withCommonTables({ tables, recursive, position }: With, outer: Environment): Environment {
  return tables.reduce((environment, table, index) => {
    const { name, columns, query } = table;
    if (tables.slice(0, index).some((earlier) => sameName(earlier.name, name))) {
      throw commonTableError('DUPLICATED_CTE_NAMES', { name: quotedName([name]) }, { position });
    }
    if (table.levelLimit !== undefined && !recursive) {
      throw commonTableError('_LEGACY_ERROR_TEMP_0035', { name: quotedName([name]) }, { position });
    }
    const rows = recursive
      ? recursiveTable(table, query, environment, position)
      : environment.query(query, environment);
    const relation = aliased(rows, [name], columns);
    return withTable(environment, name, () => copyOf(relation));
  }, outer);
}
