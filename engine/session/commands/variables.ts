/** Session variables. A statement that fails changes none of them. */
import { present } from '../../errors/error.ts';
import { analysisError, quotedName } from '../../plan/analyzer/errors.ts';
import { columnsOf, type Relation, relationOf, visiblePlan } from '../../plan/analyzer/relation.ts';
import { resolveCast } from '../../plan/analyzer/cast.ts';
import { assign, literal } from '../../plan/expressions.ts';
import { limit, project } from '../../plan/nodes.ts';
import { type DataType, VOID } from '../../plan/types.ts';
import { plainType } from '../../sql/column-types.ts';
import type { Expression, TableName } from '../../sql/syntax.ts';
import type { Value } from '../../values/value.ts';
import { checkDefault, withDefaults } from '../defaults.ts';
import type { SessionState } from '../state.ts';
import { checkedVariableKey, findVariable, variableError } from '../variables.ts';
import type { Handlers } from './handlers.ts';
import { typeInSession } from './tables.ts';

const NULL: Expression = { kind: 'resolved', expr: literal(null, VOID) };

function distinctKeys(names: readonly TableName[], condition: Parameters<typeof variableError>[0]): string[] {
  const keys = names.map(checkedVariableKey);
  const repeated = keys.find((key, index) => keys.indexOf(key) < index);
  if (repeated !== undefined) throw variableError(condition, { name: quotedName([repeated]) });
  return keys;
}

/** At most two rows, cast to the types as in ANSI mode. */
function firstRows(session: SessionState, rows: Relation, types: readonly DataType[]): Promise<Value[][]> {
  const plan = visiblePlan(rows);
  const dialect = { ...session.environment, ansi: true };
  const columns = plan.output.map((expr, index) => {
    const syntax = { kind: 'cast', operand: NULL, type: present(types[index], 'type'), orNull: false } as const;
    return assign(expr.name, resolveCast(syntax, { expr, label: expr.name }, dialect).expr);
  });
  return session.allRows(relationOf(project(limit(plan, 2), columns)));
}

/** With no row, each variable becomes NULL. */
export async function assignVariables(
  session: SessionState,
  names: readonly TableName[],
  rows: Relation,
): Promise<void> {
  const variables = distinctKeys(names, 'DUPLICATE_ASSIGNMENTS').map((key) => {
    const variable = session.variables.get(key);
    if (!variable) throw variableError('UNRESOLVED_VARIABLE', { name: quotedName([key]) });
    return { key, ...variable };
  });
  const columns = columnsOf(rows).length;
  if (columns !== names.length) throw analysisError('ASSIGNMENT_ARITY_MISMATCH', { names: names.length, columns });

  const [row, another] = await firstRows(
    session,
    rows,
    variables.map(({ value }) => value.type),
  );
  if (another) throw variableError('ROW_SUBQUERY_TOO_MANY_ROWS', { name: quotedName(names[0]?.name ?? []) });
  for (const [index, { key, initial, value }] of variables.entries()) {
    session.variables.set(key, { initial, value: literal(row?.[index] ?? null, value.type) });
  }
}

export const variableHandlers = {
  async declare({ variables, replace, type: declared, initial = NULL }, session, parameters) {
    const keys = distinctKeys(variables, 'DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE');
    checkDefault(initial, keys.slice(0, 1));
    const taken = keys.find((key) => session.variables.has(key));
    if (taken !== undefined && !replace) throw variableError('VARIABLE_ALREADY_EXISTS', { name: quotedName([taken]) });

    const rows = await session.analyze({ kind: 'select', items: [initial] }, parameters);
    const type = declared ? plainType(typeInSession(declared, session)) : present(columnsOf(rows)[0], 'column').type;
    const [[value = null] = []] = await firstRows(session, rows, [type]);
    for (const key of keys) session.variables.set(key, { initial, value: literal(value, type) });
  },

  async 'set-variables'({ variables, query }, session, parameters) {
    const initialOf = (index: number) => findVariable(session.variables, variables[index]?.name ?? [])?.initial;
    await assignVariables(session, variables, await session.analyze(withDefaults(query, initialOf), parameters));
  },

  'drop-variable'({ variable, ifExists }, { variables }) {
    if (variables.delete(checkedVariableKey(variable)) || ifExists) return undefined;
    throw variableError('VARIABLE_NOT_FOUND', { name: quotedName(variable.name) }, { position: variable.position });
  },
} satisfies Handlers;
