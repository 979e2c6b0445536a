import { located, RingsideError } from '../../errors/error.ts';
import type { Expression, FunctionCall, Name, Parameter, Row } from '../../sql/syntax.ts';
import type { Literal } from '../expressions.ts';
import { resolveArguments } from './arguments.ts';
import { applyFunction, resolveFunction } from './calls.ts';
import { resolveCast } from './cast.ts';
import { intervalLiteral, literalLabel, typedLiteral } from './constants.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { analysisError } from './errors.ts';
import { findName, resolveName, resolveOwnColumn } from './names.ts';
import { resolveSubquery } from './subquery.ts';

export const MAX_EXPRESSION_DEPTH = 500;

const FUNCTION_WITHOUT_BRACKETS = /^(current_(date|time|timestamp|user)|(session_)?user|grouping__id)$/i;

function constant(expr: Literal, { environment }: Context): Labelled {
  return { expr, label: literalLabel(expr, environment.timeZone) };
}

function resolveParameter({ key, position }: Parameter, context: Context): Labelled {
  const expr = context.environment.parameters.get(key);
  const name = typeof key === 'string' ? `:${key}` : `? number ${key + 1}`;
  if (!expr) throw analysisError('UNBOUND_SQL_PARAMETER', { name }, { position });
  return expr.kind === 'literal' ? constant(expr, context) : { expr, label: name };
}

/** A name that is no column's. */
function resolveWord(word: Name, context: Context, resolve: Resolve): Labelled {
  const name = word.parts.join('.');
  if (!FUNCTION_WITHOUT_BRACKETS.test(name)) return resolveName(word, context);
  const call: FunctionCall = { kind: 'function', name: name.replace('__', '_'), args: [], position: word.position };
  return { ...resolveFunction(call, context, resolve), ...(!name.includes('__') && { unnamed: true }) };
}

function resolveRow({ items, position }: Row, context: Context, resolve: Resolve): Labelled {
  const args = resolveArguments(items, context, resolve);
  const fields = args.map(({ name, label }, index) => `${name ?? `col${index + 1}`}, ${label}`);
  const { expr } = applyFunction('struct', args, context.environment, position);
  return { expr, label: `named_struct(${fields.join(', ')})` };
}

function resolveNode(syntax: Expression, context: Context, resolve: Resolve): Labelled {
  const { position } = syntax;
  switch (syntax.kind) {
    case 'resolved': {
      const { expr } = syntax;
      if (expr.kind === 'column') return resolveOwnColumn(expr, syntax, context);
      return expr.kind === 'literal' ? constant(expr, context) : { expr, label: expr.kind };
    }
    case 'typed-literal':
      return constant(typedLiteral(syntax, context.environment), context);
    case 'parameter':
      return resolveParameter(syntax, context);
    case 'name':
      return findName(syntax, context) ?? resolveWord(syntax, context, resolve);
    case 'alias':
      return { expr: resolve(syntax.operand, context).expr, label: syntax.names.join(', ') };
    case 'cast':
      return resolveCast(syntax, resolve(syntax.operand, context), context.environment);
    case 'operator':
      return applyFunction(syntax.name, resolveArguments(syntax.args, context, resolve), context.environment, position);
    case 'function':
      return resolveFunction(syntax, context, resolve);
    case 'star':
      throw analysisError('INVALID_USAGE_OF_STAR_OR_REGEX', {}, { position });
    case 'interval':
      return constant(intervalLiteral(syntax), context);
    case 'row':
      return resolveRow(syntax, context, resolve);
    case 'lambda':
      throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION', {}, { position });
    case 'subquery':
      return resolveSubquery(syntax, context, resolve);
  }
}

/** Looks up the names in an expression, checks its types, and adds the casts that Spark would. */
export function resolveExpression(syntax: Expression, context: Context): Labelled {
  let depth = 0;
  const resolve: Resolve = (part, within) => {
    if (++depth > MAX_EXPRESSION_DEPTH) {
      throw analysisError('STATEMENT_TOO_DEEP', { limit: MAX_EXPRESSION_DEPTH }, { position: part.position });
    }
    const resolved = resolveNode(part, within, resolve);
    depth--;
    return resolved;
  };
  return located(syntax.position, () => resolve(syntax, context));
}

const UNFIT = /^(AMBIGUOUS_REFERENCE|FIELD_NOT_FOUND|INVALID_EXTRACT_BASE_FIELD_TYPE)$/;

/** In HAVING and ORDER BY, a name that is ambiguous or lacks the wanted part where it is first found may mean another column. */
export function resolveInTurn(syntax: Expression, [first, second]: readonly [Context, Context]): Labelled {
  try {
    return resolveExpression(syntax, first);
  } catch (error) {
    if (!(error instanceof RingsideError && UNFIT.test(error.condition))) throw error;
    try {
      return resolveExpression(syntax, second);
    } catch {
      throw error;
    }
  }
}
