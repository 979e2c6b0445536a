/** `input_file_name()` is not computed from a row: the table of files that the row comes from gives it as one more column. */
import { RingsideError } from '../errors/error.ts';
import { readsFileName } from '../functions/context.ts';
import { FILE_FIELD } from '../sources/source.ts';
import { type Attribute, type Expr, isCall, keep, literal, newAttribute, replace } from './expressions.ts';
import { extend, type Plan, project, select } from './nodes.ts';
import { childrenOf, expressionsOf, mapChildren, mapExpressions, nodesOf } from './traversal.ts';
import { STRING } from './types.ts';

/** As in Spark, for a row that comes from no file, or from many. */
const NO_FILE = literal('', STRING);

function hasFiles(plan: Plan): boolean {
  if (plan.kind === 'scan') return plan.table.layout !== undefined;
  return plan.kind !== 'aggregate' && plan.kind !== 'recursion' && childrenOf(plan).some(hasFiles);
}

/** The node with `added` among the columns of whichever child reads files. */
function belowWith(node: Plan, added: Attribute): Plan {
  if (childrenOf(node).filter(hasFiles).length > 1) {
    throw new RingsideError(
      'MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION',
      'input_file_name() cannot tell which side of a join is meant. Call it before the join.',
    );
  }
  return mapChildren(node, (child) => (hasFiles(child) ? giving(child, added) : child));
}

/** The plan with one more column, `added`. */
function giving(plan: Plan, added: Attribute): Plan {
  const output = [...plan.output, added];
  if (plan.kind === 'scan') return { ...plan, fields: [...plan.fields, FILE_FIELD], output };
  if (plan.kind === 'union') {
    const children = plan.children.map((child) => withColumn(child, newAttribute(FILE_FIELD)));
    return { ...plan, children, output };
  }

  const node = belowWith(plan, added);
  return node.kind === 'project' ? project(node.child, [...node.columns, keep(added)]) : node;
}

/** The plan's own columns, and then `added`, whether or not it reads files. */
function withColumn(plan: Plan, added: Attribute): Plan {
  if (hasFiles(plan)) return select(giving(plan, added), [...plan.output, added]);
  return extend(plan, [{ attribute: added, expr: NO_FILE }]);
}

function resolved(given: Plan): Plan {
  const node = mapChildren(given, resolved);
  if (!expressionsOf(node).some(readsFileName)) return node;

  const added = childrenOf(node).some(hasFiles) ? newAttribute(FILE_FIELD) : undefined;
  // An outer join gives NULL for the side that has no row.
  const name: Expr = added
    ? { kind: 'call', name: 'coalesce', args: [added, NO_FILE], type: STRING, nullable: false, ansi: true }
    : NO_FILE;
  const named = mapExpressions(added ? belowWith(node, added) : node, (expr) =>
    replace(expr, (part) => (isCall(part, 'input_file_name') ? name : undefined)),
  );
  return select(named, given.output);
}

export function withFileNames(plan: Plan): Plan {
  return nodesOf(plan).some((node) => expressionsOf(node).some(readsFileName)) ? resolved(plan) : plan;
}
