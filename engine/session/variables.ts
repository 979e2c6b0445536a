import { errorTable } from '../errors/error.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import type { Literal } from '../plan/expressions.ts';
import type { Expression, TableName } from '../sql/syntax.ts';

export interface Variable {
  readonly value: Literal;
  /** What DEFAULT stands for. */
  readonly initial: Expression;
}

interface Named {
  name: string;
}

export const variableError = errorTable({
  UNRESOLVED_VARIABLE: (p: Named) => `There is no variable ${p.name}. Variables are in system.session, once declared.`,
  VARIABLE_NOT_FOUND: (p: Named) => `There is no variable ${p.name}.`,
  VARIABLE_ALREADY_EXISTS: (p: Named) => `The variable ${p.name} already exists. Use OR REPLACE.`,
  DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE: (p: Named) => `The variable ${p.name} is declared twice.`,
  DUPLICATE_ASSIGNMENTS: (p: Named) => `The variable ${p.name} is given two values.`,
  ROW_SUBQUERY_TOO_MANY_ROWS: (p: Named) => `The query for ${p.name} gives more than one row.`,
  'UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET': (p: Named) => `${p.name} is a variable. Use SET VAR.`,
});

/** The key of `v`, `session.v` and `system.session.v`. No other name can be a variable's. */
function variableKey(parts: readonly string[]): string | undefined {
  const [name, ...qualifiers] = parts.map((part) => part.toLowerCase()).reverse();
  return qualifiers.every((part, index) => part === ['session', 'system'][index]) ? name : undefined;
}

export function checkedVariableKey({ name, position }: TableName): string {
  const key = variableKey(name);
  if (key === undefined) throw variableError('UNRESOLVED_VARIABLE', { name: quotedName(name) }, { position });
  return key;
}

export function findVariable(variables: ReadonlyMap<string, Variable>, parts: readonly string[]): Variable | undefined {
  const key = variableKey(parts);
  return key === undefined ? undefined : variables.get(key);
}
