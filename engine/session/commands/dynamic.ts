/** Statements whose text is known only when they run: EXECUTE IMMEDIATE, and those with `IDENTIFIER(...)` or `${key}` in them. */
import { declaredSettings, type Settings } from '../../config/settings.ts';
import { errorTable, present, unsupported } from '../../errors/error.ts';
import { quotedType } from '../../functions/signatures.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { resolveExpression } from '../../plan/analyzer/expression.ts';
import { ownName } from '../../plan/analyzer/names.ts';
import { columnsOf, type Relation } from '../../plan/analyzer/relation.ts';
import { type Literal, literal } from '../../plan/expressions.ts';
import { parameterKinds, parseStatement, parseSubstituted, parseTableName } from '../../sql/parse.ts';
import type { ExecuteImmediate, Statement } from '../../sql/statements.ts';
import type { Expression } from '../../sql/syntax.ts';
import { positionalName } from '../../sql/templates.ts';
import type { Parameters } from '../analysis.ts';
import { hasSubquery } from '../defaults.ts';
import type { SessionState } from '../state.ts';
import type { Handlers } from './handlers.ts';
import { assignVariables } from './variables.ts';

/** A statement can execute its own text. */
const MAX_EXECUTE_DEPTH = 16;

const dynamicError = errorTable({
  'NOT_A_CONSTANT_STRING.NOT_CONSTANT': () => 'IDENTIFIER takes a text that is known before any row is read.',
  'NOT_A_CONSTANT_STRING.WRONG_TYPE': (p: { type: string }) => `IDENTIFIER takes a "STRING", not ${p.type}.`,
  'NOT_A_CONSTANT_STRING.NULL': () => 'IDENTIFIER cannot take NULL.',
  INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE: (p: { type: string }) =>
    `EXECUTE IMMEDIATE takes a "STRING", not ${p.type}.`,
  NULL_QUERY_STRING_EXECUTE_IMMEDIATE: () => 'EXECUTE IMMEDIATE cannot take NULL.',
  UNSUPPORTED_EXPR_FOR_PARAMETER: () => 'A value after USING cannot hold a subquery. Put it in a variable first.',
  INVALID_QUERY_MIXED_QUERY_PARAMETERS: () => 'A statement can have :name or ?, but not both.',
  ALL_PARAMETERS_MUST_BE_NAMED: () =>
    'The statement has named parameters, so each value after USING needs AS and a name.',
  EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES: (p: { name: string }) => `Two values after USING are named ${p.name}.`,
  INVALID_STATEMENT_FOR_EXECUTE_INTO: () => 'EXECUTE IMMEDIATE with INTO needs a query.',
  STATEMENT_TOO_DEEP: () => `EXECUTE IMMEDIATE nests more than ${MAX_EXECUTE_DEPTH} deep.`,
});

function nameOf(syntax: Expression, session: SessionState, parameters: Parameters): readonly string[] {
  const place = { position: syntax.position };
  if (hasSubquery(syntax)) throw dynamicError('NOT_A_CONSTANT_STRING.NOT_CONSTANT', {}, place);
  const environment = { ...session.environment, parameters };
  const { expr } = resolveExpression(syntax, { environment, scopes: [] });

  const value = environment.constant(expr);
  if (value === undefined) throw dynamicError('NOT_A_CONSTANT_STRING.NOT_CONSTANT', {}, place);
  if (expr.type.kind !== 'string')
    throw dynamicError('NOT_A_CONSTANT_STRING.WRONG_TYPE', { type: quotedType(expr.type) }, place);
  if (value === null) throw dynamicError('NOT_A_CONSTANT_STRING.NULL', {}, place);
  return parseTableName(value as string);
}

/** As in Spark, a key that is not set stands for nothing. */
function substituted(text: string, settings: Settings): string {
  return text.replace(/\$\{(?:(\w+):)?([^\s{}]+)\}/g, (written, prefix: string | undefined, key: string) => {
    if (prefix === 'env' || prefix === 'system' || declaredSettings.get(key)?.secret)
      throw unsupported(`Substituting ${written}`);
    if (prefix !== undefined && !['spark', 'sparkconf', 'hivevar', 'hiveconf'].includes(prefix)) return written;
    return settings.text(key) ?? '';
  });
}

/** The statement once all of its text is known, and its parameters under the names that they then go by. */
export function completed(given: Statement, session: SessionState, parameters: Parameters): [Statement, Parameters] {
  const { settings } = session;
  if (given.kind === 'substitution') {
    const text = settings.get('spark.sql.variable.substitute') ? substituted(given.text, settings) : given.text;
    return completed(parseSubstituted(text), session, parameters);
  }
  if (given.kind !== 'template') return [given, parameters];

  const named = new Map(
    [...parameters].map(([key, value]) => [typeof key === 'number' ? positionalName(key) : key, value]),
  );
  return completed(given.complete(given.names.map((name) => quotedName(nameOf(name, session, named)))), session, named);
}

async function valuesOf(
  items: readonly Expression[],
  session: SessionState,
  parameters: Parameters,
): Promise<Literal[]> {
  const rows = await session.analyze({ kind: 'select', items }, parameters);
  const [row = []] = await session.allRows(rows);
  return columnsOf(rows).map(({ type }, index) => literal(row[index] ?? null, type));
}

function bound(text: string, using: readonly Expression[], values: readonly Literal[]): Parameters {
  const { named, positional } = parameterKinds(text);
  if (named && positional) throw dynamicError('INVALID_QUERY_MIXED_QUERY_PARAMETERS', {});
  if (!named) return new Map(values.entries());

  const byName = new Map<string, Literal>();
  for (const [index, item] of using.entries()) {
    const name = ownName(item);
    if (name === undefined) throw dynamicError('ALL_PARAMETERS_MUST_BE_NAMED', {});
    if (byName.has(name)) throw dynamicError('EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES', { name: quotedName([name]) });
    byName.set(name, present(values[index], 'value'));
  }
  return byName;
}

/** The statement that EXECUTE IMMEDIATE is to run, and its parameters. */
async function inner({ text: syntax, using }: ExecuteImmediate, session: SessionState, parameters: Parameters) {
  if (using.some(hasSubquery)) throw dynamicError('UNSUPPORTED_EXPR_FOR_PARAMETER', {});
  const [given, ...values] = await valuesOf([syntax, ...using], session, parameters);
  const { type, value: text } = present(given, 'text');
  if (type.kind !== 'string')
    throw dynamicError('INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE', { type: quotedType(type) });
  if (typeof text !== 'string') throw dynamicError('NULL_QUERY_STRING_EXECUTE_IMMEDIATE', {});
  return completed(parseStatement(text), session, bound(text, using, values));
}

type Execute = (session: SessionState, statement: Statement, parameters: Parameters) => Promise<Relation>;

export function dynamicHandlers(execute: Execute) {
  return {
    substitution: (given, session, parameters) => execute(session, ...completed(given, session, parameters)),
    template: (given, session, parameters) => execute(session, ...completed(given, session, parameters)),

    async 'execute-immediate'(given, session, outerParameters) {
      let [statement, parameters]: [Statement, Parameters] = [given, outerParameters];
      let into;
      for (let depth = 0; statement.kind === 'execute-immediate' && !into; depth++) {
        if (depth === MAX_EXECUTE_DEPTH) throw dynamicError('STATEMENT_TOO_DEEP', {});
        ({ into } = statement);
        [statement, parameters] = await inner(statement, session, parameters);
      }
      if (!into) return execute(session, statement, parameters);

      if (statement.kind !== 'query') throw dynamicError('INVALID_STATEMENT_FOR_EXECUTE_INTO', {});
      await assignVariables(session, into, await session.analyze(statement.query, parameters));
      return undefined;
    },
  } satisfies Handlers;
}
