/** `ttl(column)` and `writetime(column)` are not computed from a value: the column's table gives them beside it. */
import { present, RingsideError } from '../errors/error.ts';
import type { CellProperty } from '../sources/source.ts';
import { type Attribute, type Call, type Expr, keep, newAttribute, partsOf, replace } from './expressions.ts';
import { type Plan, project, select } from './nodes.ts';
import { childrenOf, expressionsOf, mapChildren, mapExpressions, nodesOf } from './traversal.ts';

type PropertyCall = Call & { readonly name: CellProperty };

function isPropertyCall(expr: Expr): expr is PropertyCall {
  return expr.kind === 'call' && (expr.name === 'ttl' || expr.name === 'writetime');
}

function callsIn(node: Plan): PropertyCall[] {
  return expressionsOf(node).flatMap((expr) => partsOf(expr, 'call').filter(isPropertyCall));
}

function notStored(property: CellProperty): RingsideError {
  return new RingsideError(
    'CASSANDRA_NO_CELL_METADATA',
    `${property}() takes a column of a Cassandra table as it is stored, before any grouping, union or computation.`,
  );
}

/** The node with `added` among the columns of whichever child gives `source`. */
function belowWith(node: Plan, source: Expr | undefined, property: CellProperty, added: Attribute): Plan {
  const id = source?.kind === 'column' ? source.id : undefined;
  const holder = childrenOf(node).find(({ output }) => output.some((column) => column.id === id));
  if (!holder || id === undefined) throw notStored(property);
  return mapChildren(node, (child) => (child === holder ? giving(child, id, property, added) : child));
}

/** The plan with one more column, `added`, which holds the property of its column `id`. */
function giving(plan: Plan, id: number, property: CellProperty, added: Attribute): Plan {
  const position = plan.output.findIndex((column) => column.id === id);
  switch (plan.kind) {
    case 'scan': {
      const field = plan.table.cellField?.(property, present(plan.fields[position], 'field').name);
      if (!field) throw notStored(property);
      return { ...plan, fields: [...plan.fields, field], output: [...plan.output, added] };
    }
    case 'project': {
      const [child] = childrenOf(belowWith(plan, plan.columns[position]?.expr, property, added));
      return project(present(child, 'child'), [...plan.columns, keep(added)]);
    }
    case 'aggregate':
    case 'apply':
    case 'union':
    case 'recursion':
      throw notStored(property);
    default:
      return belowWith(plan, plan.output[position], property, added);
  }
}

function resolved(given: Plan): Plan {
  let node = mapChildren(given, resolved);
  const columns = new Map<Expr, Attribute>();
  for (const call of new Set(callsIn(node))) {
    const [source] = call.args;
    const name = `${call.name}(${source?.kind === 'column' ? source.name : ''})`;
    const added = newAttribute({ name, type: call.type, nullable: true });
    node = belowWith(node, source, call.name, added);
    columns.set(call, added);
  }
  if (columns.size === 0) return node;
  return select(
    mapExpressions(node, (expr) => replace(expr, (part) => columns.get(part))),
    given.output,
  );
}

export function withCellProperties(plan: Plan): Plan {
  return nodesOf(plan).some((node) => callsIn(node).length > 0) ? resolved(plan) : plan;
}
