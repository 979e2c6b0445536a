/** PIVOT and UNPIVOT. */
import { errorTable, present } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import { implicitCast, quotedType } from '../../functions/signatures.ts';
import { sessionZone } from '../../functions/time-zone.ts';
import type { Expression, Pivot, Unpivot } from '../../sql/syntax.ts';
import { formatValue } from '../../values/text.ts';
import { canCast, commonType, isOrderable } from '../coercion.ts';
import { and, cast, type Expr, idsOf, intLiteral, literal, newAttribute, references, replace } from '../expressions.ts';
import { filter, generate } from '../nodes.ts';
import { BIGINT, isNumeric, STRING } from '../types.ts';
import type { Context, Labelled } from './context.ts';
import { resolveExpression } from './expression.ts';
import { groupsOf } from './grouping.ts';
import { ownName } from './names.ts';
import { projection, rowsOf } from './projection.ts';
import { type Environment, type Relation, relationOf } from './relation.ts';
import type { Item } from './select-list.ts';

const reshapingError = errorTable({
  _LEGACY_ERROR_TEMP_1006: (p: { text: string }) =>
    `PIVOT needs aggregates, but "${p.text}" uses a column outside one.`,
  NON_LITERAL_PIVOT_VALUES: (p: { text: string }) => `A value of PIVOT must be a constant, which "${p.text}" is not.`,
  PIVOT_VALUE_DATA_TYPE_MISMATCH: (p: { text: string; type: string }) =>
    `The value "${p.text}" of PIVOT does not convert to its column's type, ${p.type}.`,
  INCOMPARABLE_PIVOT_COLUMN: (p: { type: string }) => `PIVOT cannot compare values of type ${p.type}.`,
  UNPIVOT_VALUE_SIZE_MISMATCH: (p: { count: number }) => `Each item of UNPIVOT must have ${p.count} columns.`,
  UNPIVOT_VALUE_DATA_TYPE_MISMATCH: (p: { types: string }) => `The columns of UNPIVOT have no common type: ${p.types}.`,
  UNPIVOT_REQUIRES_VALUE_COLUMNS: () => 'There is no column to unpivot.',
});

function computedItem(name: string, expr: Expr): Item {
  return { name, expr, qualifier: [], passes: false };
}

/** The columns that none of the expressions uses. */
function others({ scope }: Relation, used: readonly Expr[]): Item[] {
  const ids = idsOf(used.flatMap(references));
  return scope.visible.filter(({ expr }) => !ids.has(expr.id)).map((column) => ({ ...column, passes: true }));
}

function pivotValue(syntax: Expression, column: Expr, context: Context) {
  const { environment } = context;
  const { expr, label: text } = resolveExpression(syntax, context);
  const at = { position: syntax.position };
  const written = environment.constant(expr);
  if (written === undefined) throw reshapingError('NON_LITERAL_PIVOT_VALUES', { text }, at);
  if (!canCast(expr.type, column.type, environment.ansi)) {
    throw reshapingError('PIVOT_VALUE_DATA_TYPE_MISMATCH', { text, type: quotedType(column.type) }, at);
  }
  return {
    name: ownName(syntax) ?? formatValue(written, expr.type, { zone: sessionZone(environment), purpose: 'cast' }),
    test: bindCall('<=>', [column, implicitCast(literal(written, expr.type), column.type, environment)]),
  };
}

/** With no `keys`, it groups by every column that it does not otherwise use. */
export function pivot(
  input: Relation,
  syntax: Pick<Pivot, 'aggregates' | 'columns' | 'values' | 'position'>,
  environment: Environment,
  keys?: readonly Item[],
): Relation {
  const context = { environment, scopes: [input.scope] };
  const at = { position: syntax.position };
  const [only, second] = syntax.columns;
  const column = resolveExpression(only && !second ? only : { kind: 'row', items: syntax.columns }, context).expr;
  if (!isOrderable(column.type))
    throw reshapingError('INCOMPARABLE_PIVOT_COLUMN', { type: quotedType(column.type) }, at);

  const aggregates = syntax.aggregates.map((aggregate) => resolveExpression(aggregate, context));
  for (const { expr, label: text } of aggregates) {
    const outside = replace(expr, (part) => (part.kind === 'aggregate' ? intLiteral(0) : undefined));
    if (references(outside).length > 0) throw reshapingError('_LEGACY_ERROR_TEMP_1006', { text }, at);
  }

  // Where all the aggregates are numbers, Spark leaves a cell with no rows NULL, even that of a count.
  const sparse = aggregates.every(({ expr }) => isNumeric(expr.type) || expr.type.kind === 'boolean');
  const cell = (aggregate: Expr, test: Expr) => {
    const filtered = (expr: Expr) =>
      replace(expr, (part) =>
        part.kind === 'aggregate' ? { ...part, filter: and(part.filter ? [test, part.filter] : [test]) } : undefined,
      );
    if (!sparse || (aggregate.kind === 'aggregate' && aggregate.nullable)) return filtered(aggregate);
    const any = bindCall('>', [filtered(bindCall('count', [intLiteral(1)])), literal(0n, BIGINT)]);
    return bindCall('$case', [any, filtered(aggregate)]);
  };

  const cells = syntax.values.flatMap((value) => {
    const { name, test } = pivotValue(value, column, context);
    return aggregates.map(({ expr, label }) =>
      computedItem(aggregates.length > 1 ? `${name}_${label}` : name, cell(expr, test)),
    );
  });
  const groups = keys ?? others(input, [column, ...aggregates.map(({ expr }) => expr)]);
  return projection(
    groupsOf(input, { keys: groups.map(({ expr }) => expr) }),
    [...groups, ...cells],
    input.scope.sharedIds,
  );
}

function unpivotSource(syntax: Expression, context: Context): { name: string; columns: Labelled[] } {
  const source = syntax.kind === 'alias' ? syntax.operand : syntax;
  const parts = source.kind === 'row' ? source.items : [source];
  const columns = parts.map((part) => resolveExpression(part, context));
  const names = parts.map((part, index) => ownName(part) ?? columns[index]?.label);
  return { name: syntax.kind === 'alias' ? syntax.names.join() : names.join('_'), columns };
}

/** With no `ids`, it keeps every column that it does not unpivot. */
export function unpivot(
  input: Relation,
  { sources: written, valueNames, labelName, includeNulls, position }: Omit<Unpivot, 'kind' | 'input'>,
  environment: Environment,
  ids?: readonly Item[],
): Relation {
  const sources = written.map((source) => unpivotSource(source, { environment, scopes: [input.scope] }));
  if (sources.length === 0) throw reshapingError('UNPIVOT_REQUIRES_VALUE_COLUMNS', {}, { position });
  if (sources.some(({ columns }) => columns.length !== valueNames.length)) {
    throw reshapingError('UNPIVOT_VALUE_SIZE_MISMATCH', { count: valueNames.length }, { position });
  }

  const turn = newAttribute({ name: 'source', type: BIGINT, nullable: false });
  const inTurn = (choices: readonly Expr[]) => {
    const branches = choices.flatMap((choice, index) => [
      bindCall('=', [turn, literal(BigInt(index), BIGINT)]),
      choice,
    ]);
    return choices.length === 1 ? present(choices[0], 'column') : bindCall('$case', branches.toSpliced(-2, 1));
  };
  const values = valueNames.map((name, index) => {
    const choices = sources.map(({ columns }) => present(columns[index], 'column').expr);
    const types = choices.map(({ type }) => type);
    const type = commonType(types);
    if (type && (type.kind === 'string' || types.every(({ kind }) => kind !== 'string'))) {
      return computedItem(name, inTurn(choices.map((choice) => cast(choice, type))));
    }
    throw reshapingError(
      'UNPIVOT_VALUE_DATA_TYPE_MISMATCH',
      { types: [...new Set(types.map(quotedType))].join(', ') },
      { position },
    );
  });

  const repeated = generate(input.plan, bindCall('$indexes', [literal(BigInt(sources.length), BIGINT)]), turn);
  const allNull = and(values.map(({ expr }) => bindCall('isnull', [expr])));
  const plan = filter(repeated, includeNulls ? [] : [bindCall('not', [allNull])]);
  const kept =
    ids ??
    others(
      input,
      sources.flatMap(({ columns }) => columns.map(({ expr }) => expr)),
    );
  const label = computedItem(labelName, inTurn(sources.map(({ name }) => literal(name, STRING))));
  return projection(rowsOf(relationOf(plan)), [...kept, label, ...values], input.scope.sharedIds);
}
