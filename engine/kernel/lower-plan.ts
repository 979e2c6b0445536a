/** From a task's plan to one query in the kernel's SQL. Every column goes by its id, so no user's name stands in it. */
import { present, RingsideError } from '../errors/error.ts';
import { isPositional, PARTITION_INDEX, ROW_INDEX } from '../functions/context.ts';
import { literalSql, type Sql } from '../functions/sql-text.ts';
import type { Assignment, Attribute } from '../plan/expressions.ts';
import type { Generate, Plan, Union, Values } from '../plan/nodes.ts';
import { expressionsOf } from '../plan/traversal.ts';
import { columnSql, type ExpressionLowering, selectList } from './lower-expression.ts';
import { joinSql } from './lower-join.ts';
import { orderBySql } from './lower-window.ts';

/** A query with these columns and no rows. */
export function noRows(columns: readonly Pick<Attribute, 'type'>[]): Sql {
  return `SELECT ${selectList(columns.map(({ type }) => literalSql(null, type)))} WHERE FALSE`;
}

/** Gives a query's columns, by position, the names of these. */
function renamed(query: Sql, columns: readonly Attribute[]): Sql {
  const names = columns.map(columnSql);
  return `SELECT ${selectList(names)} FROM (${query}) AS renamed${names.length > 0 ? `(${names.join(', ')})` : ''}`;
}

/** `inputs` has a query for each input that the task was given. */
export function lowerPlan(root: Plan, inputs: ReadonlyMap<number, Sql>, lowering: ExpressionLowering): Sql {
  const assigned = ({ attribute, expr }: Assignment) => `${lowering.sql(expr)} AS ${columnSql(attribute)}`;

  const values = ({ rows, output }: Values) => {
    const tuples = rows.map((row) => `(${row.map((value) => lowering.sql(value)).join(', ') || 'TRUE'})`);
    return renamed(rows.length > 0 ? `VALUES ${tuples.join(', ')}` : noRows(output), output);
  };

  const union = ({ children, gates, output }: Union) => {
    const open = children.filter((_child, index) => !gates || inputs.has(present(gates[index], 'gate')));
    return renamed(open.map((child) => `(${lower(child)})`).join(' UNION ALL ') || noRows(output), output);
  };

  const input = (plan: Extract<Plan, { child: Plan }>) => {
    const rows = `(${lower(plan.child)})`;
    if (!expressionsOf(plan).some(isPositional)) return rows;
    return `(SELECT *, row_number() OVER () - 1 AS ${ROW_INDEX}, ${inputs.get(plan.numbering ?? -1) ?? 0} AS ${PARTITION_INDEX} FROM ${rows})`;
  };

  const generate = (plan: Generate) => {
    const given = lowering.sql(plan.array);
    const array = plan.outer ? lowering.share([given], (list) => `if(len(${list}) > 0, ${list}, [NULL])`) : given;
    const columns = [...plan.child.output.map(columnSql), `unnest(${array}) AS ${columnSql(plan.element)}`];
    return `SELECT ${columns.join(', ')} FROM ${input(plan)}`;
  };

  function lower(plan: Plan): Sql {
    switch (plan.kind) {
      case 'input':
        return renamed(inputs.get(plan.id) ?? noRows(plan.output), plan.output);
      case 'values':
        return values(plan);
      case 'project':
        return `SELECT ${selectList(plan.columns.map(assigned))} FROM ${input(plan)}`;
      case 'filter':
        return `SELECT ${selectList(plan.output.map(columnSql))} FROM ${input(plan)} WHERE ${lowering.condition(plan.condition)}`;
      case 'aggregate': {
        const columns = selectList([...plan.keys, ...plan.aggregates].map(assigned));
        const keys = plan.keys.map((_key, index) => index + 1).join(', ');
        return `SELECT ${columns} FROM ${input(plan)} GROUP BY ${keys || '()'}`;
      }
      case 'sort':
        return `SELECT ${selectList(plan.output.map(columnSql))} FROM ${input(plan)}${orderBySql(plan.orders, lowering)}`;
      case 'limit': {
        // The kernel finds a top-k only where ORDER BY and LIMIT are in one query.
        const rows = plan.child.kind === 'sort' ? lower(plan.child) : `SELECT * FROM (${lower(plan.child)})`;
        return `${rows} LIMIT ${plan.count ?? 'ALL'} OFFSET ${plan.offset}`;
      }
      case 'join':
        return joinSql(plan, lower(plan.left), lower(plan.right), lowering);
      case 'union':
        return union(plan);
      case 'window':
        return `SELECT ${[...plan.child.output.map(columnSql), ...plan.columns.map(assigned)].join(', ')} FROM ${input(plan)}`;
      case 'generate':
        return generate(plan);
      case 'scan':
      case 'repartition':
      case 'hint':
      case 'apply':
      case 'recursion':
      case 'stored':
        throw new RingsideError('INTERNAL_ERROR', `A ${plan.kind} reached the kernel.`);
    }
  }

  return lower(root);
}
