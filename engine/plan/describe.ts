/** Plans as EXPLAIN prints them. */
import { formatValue } from '../values/text.ts';
import { UTC } from '../values/zone.ts';
import {
  type Assignment,
  type Expr,
  type FrameEdge,
  operands,
  type SortOrder,
  type WindowCall,
} from './expressions.ts';
import type { Plan } from './nodes.ts';
import { childrenOf } from './traversal.ts';
import { sqlTypeName } from './types.ts';

const MOST_ITEMS = 25;

const symbols = new Map(Object.entries({ $add: '+', $subtract: '-', $multiply: '*', $divide: '/', $remainder: '%' }));

function list(items: readonly string[]): string {
  const rest = items.length > MOST_ITEMS ? [`... ${items.length - MOST_ITEMS} more`] : [];
  return [...items.slice(0, MOST_ITEMS), ...rest].join(', ');
}

function ordersText(orders: readonly SortOrder[]): string {
  return `[${list(orders.map(({ expr, descending }) => `${exprText(expr)} ${descending ? 'DESC' : 'ASC'}`))}]`;
}

function overText({ partitionBy, orderBy, frame }: WindowCall): string {
  const edge = ({ side, offset }: FrameEdge) =>
    side === 'current' ? 'CURRENT ROW' : `${offset ? exprText(offset) : 'UNBOUNDED'} ${side.toUpperCase()}`;
  const clauses = [
    partitionBy.length > 0 && `PARTITION BY [${list(partitionBy.map(exprText))}]`,
    orderBy.length > 0 && `ORDER BY ${ordersText(orderBy)}`,
    frame && `${frame.unit.toUpperCase()} BETWEEN ${edge(frame.start)} AND ${edge(frame.end)}`,
  ];
  return `OVER (${clauses.filter((clause) => typeof clause === 'string').join(' ')})`;
}

export function exprText(expr: Expr): string {
  const args = expr.kind === 'window' ? [] : operands(expr).map(exprText);
  switch (expr.kind) {
    case 'column':
      return `${expr.name}#${expr.id}`;
    case 'variable':
      return `x${expr.id}`;
    case 'literal':
      return formatValue(expr.value, expr.type, { zone: UTC, purpose: 'show' });
    case 'lambda':
      return `(${expr.parameters.map(exprText).join(', ')}) -> ${args.join()}`;
    case 'cast':
      return `${expr.mode === 'try' ? 'try_cast' : 'cast'}(${args.join()} AS ${sqlTypeName(expr.type)})`;
    case 'call': {
      const name = expr.user?.name ?? symbols.get(expr.name) ?? expr.name;
      return /^([^$a-z]+|and|or)$/.test(name)
        ? `(${args.join(` ${name} `)})`
        : `${name.replace('$', '')}(${list(args)})`;
    }
    case 'aggregate': {
      const filter = expr.filter ? ` FILTER (WHERE ${exprText(expr.filter)})` : '';
      return `${expr.name.replace('$', '')}(${expr.distinct ? 'DISTINCT ' : ''}${list(args.slice(0, expr.args.length))})${filter}`;
    }
    case 'window':
      return `${exprText(expr.call)} ${overText(expr)}`;
    case 'subquery':
    case 'element':
      return `${expr.kind}(${list(args)})`;
  }
}

function assignments(columns: readonly Assignment[]): string {
  const texts = columns.map(({ attribute, expr }) =>
    expr.kind === 'column' && expr.id === attribute.id ? exprText(expr) : `${exprText(expr)} AS ${exprText(attribute)}`,
  );
  return `[${list(texts)}]`;
}

export function columnsText({ output }: Plan): string {
  return `[${list(output.map(exprText))}]`;
}

/** A node's name, and what else there is to say of it. */
export type NodeText = readonly [name: string, details: string];

export function nodeText(plan: Plan): NodeText {
  switch (plan.kind) {
    case 'scan':
      return [`Scan ${plan.table.name}`, columnsText(plan)];
    case 'input':
    case 'stored':
      return ['Stored rows', columnsText(plan)];
    case 'values':
      return ['Values', `${columnsText(plan)}, ${plan.rows.length} rows`];
    case 'project':
      return ['Project', assignments(plan.columns)];
    case 'filter':
      return ['Filter', exprText(plan.condition)];
    case 'aggregate':
      return ['Aggregate', `keys=${assignments(plan.keys)} ${assignments(plan.aggregates)}`];
    case 'window':
      return ['Window', assignments(plan.columns)];
    case 'generate':
      return ['Generate', `${exprText(plan.element)} from ${exprText(plan.array)}`];
    case 'sort':
      return [plan.local ? 'Sort each partition' : 'Sort', ordersText(plan.orders)];
    case 'limit':
      return ['Limit', `${plan.count ?? 'ALL'}${plan.offset > 0 ? ` offset ${plan.offset}` : ''}`];
    case 'repartition':
      return ['Repartition', `${plan.scheme} ${ordersText(plan.orders)} into ${plan.count ?? 'as many as fit'}`];
    case 'apply':
      return [`Apply ${plan.label}`, columnsText(plan)];
    case 'hint':
      return ['Hint', plan.hint];
    case 'join':
      if (plan.runtimeFilter) return ['Runtime filter', exprText(plan.condition)];
      return [`Join ${plan.type}`, `on ${exprText(plan.condition)}${plan.method ? ` (${plan.method})` : ''}`];
    case 'union':
      return ['Union', columnsText(plan)];
    case 'recursion':
      return ['Recursion', columnsText(plan)];
  }
}

/** A line for each node, with its children indented below it. */
export function treeLines(plan: Plan, line: (node: Plan) => string, indent = '', below = childrenOf): string[] {
  return [`${indent}${line(plan)}`, ...below(plan).flatMap((child) => treeLines(child, line, `${indent}  `, below))];
}
