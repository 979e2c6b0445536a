/**
 * The kernel hashes an outer, semi or anti join only if all of its condition is comparisons of one side with the other. With
 * any other test beside the keys it compares every pair of rows, so such a join is written another way.
 */
import type { Sql } from '../functions/sql-text.ts';
import { and, type Attribute, conjuncts, type Expr, idsOf, isCall, references, usesOnly } from '../plan/expressions.ts';
import { joinKeys, opposite } from '../plan/join-keys.ts';
import { type Join, preserves } from '../plan/nodes.ts';
import { isPlainTest } from '../plan/plain-test.ts';
import { isNested } from '../plan/types.ts';
import { columnSql, type ExpressionLowering, selectList } from './lower-expression.ts';

const joinWords = { inner: 'INNER', left: 'LEFT', right: 'RIGHT', full: 'FULL', semi: 'SEMI', anti: 'ANTI' };

/** The rest of the condition as comparisons, if it can be. A test of one side is compared with a TRUE from the other. */
function asComparisons(node: Join, others: readonly Expr[], lowering: ExpressionLowering): Sql[] | undefined {
  const sideOf = (expr: Expr) =>
    (['left', 'right'] as const).find(
      (side) => references(expr).length > 0 && usesOnly(expr, idsOf(node[side].output)),
    );

  const comparisons = others.map((test) => {
    if (!isPlainTest(test)) return undefined;
    const side = sideOf(test);
    if (side) return `${lowering.sql(test)} = ${opposite[side]}_true`;

    const [comparison = test] = isCall(test, 'not') ? test.args : [];
    const [a, b] = comparison.kind === 'call' && /^(=|[<>]=?)$/.test(comparison.name) ? comparison.args : [];
    if (!a || !b || !sideOf(a) || !sideOf(b) || isNested(a.type)) return undefined;
    if (comparison === test) return lowering.sql(test);
    return isCall(comparison, '=') ? `${lowering.sql(a)} <> ${lowering.sql(b)}` : undefined;
  });
  return comparisons.every((sql) => sql !== undefined) ? comparisons : undefined;
}

/** An inner join of numbered rows, from which the rows that matched, or did not, follow by their numbers. */
function throughMatches(node: Join, left: Sql, right: Sql, lowering: ExpressionLowering): Sql {
  const { type, output, condition } = node;
  const names = { left: lowering.variable(), right: lowering.variable(), matches: lowering.variable() };
  const columns = (present: readonly Attribute[]) => {
    const ids = idsOf(present);
    return selectList(
      output.map((column) => `${ids.has(column.id) ? columnSql(column) : 'NULL'} AS ${columnSql(column)}`),
    );
  };
  const of = (side: 'left' | 'right', how: 'SEMI' | 'ANTI') =>
    `SELECT ${columns(node[side].output)} FROM ${names[side]} ${how} JOIN ${names.matches} USING (${side}_row)`;

  const pairs = type === 'semi' || type === 'anti' ? [] : output.map(columnSql);
  const parts = [
    ...(type === 'semi'
      ? [of('left', 'SEMI')]
      : type === 'anti'
        ? []
        : [`SELECT ${columns(output)} FROM ${names.matches}`]),
    ...(['left', 'right'] as const).filter((side) => preserves(type, side)).map((side) => of(side, 'ANTI')),
  ];
  return `WITH ${names.left} AS MATERIALIZED (SELECT *, row_number() OVER () AS left_row FROM (${left})),
    ${names.right} AS MATERIALIZED (SELECT *, row_number() OVER () AS right_row FROM (${right})),
    ${names.matches} AS MATERIALIZED (
      SELECT ${['left_row', 'right_row', ...pairs].join(', ')} FROM ${names.left} JOIN ${names.right} ON ${lowering.condition(condition)})
    ${parts.join(' UNION ALL ')}`;
}

/**
 * The kernel would compute both operands of a comparison for every row of their sides, and derive tests of each side from an OR,
 * which the optimizer has already done. `IS TRUE` hides the test, which then runs only on the pairs whose keys match.
 */
function afterMatching(test: Expr, lowering: ExpressionLowering): Sql {
  const isOfColumns = test.kind === 'call' && test.args.every(({ kind }) => kind === 'column');
  return isOfColumns ? lowering.sql(test) : `(${lowering.sql(test)} IS TRUE)`;
}

export function joinSql(node: Join, left: Sql, right: Sql, lowering: ExpressionLowering): Sql {
  const joined = (first: Sql, second: Sql, on: Sql) =>
    `SELECT ${selectList(node.output.map(columnSql))} FROM (${first}) AS l ${joinWords[node.type]} JOIN (${second}) AS r ON ${on}`;

  const { left: keys, others } = joinKeys(node);
  if (keys.length === 0 || others.length === 0) return joined(left, right, lowering.condition(node.condition));

  const equalities = lowering.condition(and(conjuncts(node.condition).filter((test) => !others.includes(test))));
  if (node.type === 'inner') {
    return joined(left, right, [equalities, ...others.map((test) => afterMatching(test, lowering))].join(' AND '));
  }

  const comparisons = asComparisons(node, others, lowering);
  if (!comparisons) return throughMatches(node, left, right, lowering);

  const marked = (rows: Sql, side: string) => `SELECT *, TRUE AS ${side}_true FROM (${rows})`;
  return joined(marked(left, 'left'), marked(right, 'right'), [equalities, ...comparisons].join(' AND '));
}
