import { unsupported } from '../../errors/error.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { CastTo, Expression, Parameter } from '../../sql/syntax.ts';
import { canCast } from '../coercion.ts';
import { cast, type Literal } from '../expressions.ts';
import { sqlTypeName } from '../types.ts';
import { applyFunction, resolveArguments, resolveFunction } from './calls.ts';
import { computed, literalLabel, typedLiteral } from './constants.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { analysisError } from './errors.ts';
import { resolveName, resolveOwnColumn } from './names.ts';

export const MAX_EXPRESSION_DEPTH = 500;

function constant(expr: Literal, { environment }: Context): Labelled {
  return { expr, label: literalLabel(expr, environment.timeZone) };
}

function resolveCast({ type, orNull, position }: CastTo, operand: Labelled): Labelled {
  if (!canCast(operand.expr.type, type)) {
    const details = { from: quotedType(operand.expr.type), to: quotedType(type) };
    throw analysisError('DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION', details, { position });
  }
  return {
    expr: computed(cast(operand.expr, type, orNull ? 'try' : 'ansi')),
    label: `${orNull ? 'TRY_CAST' : 'CAST'}(${operand.label} AS ${sqlTypeName(type)})`,
  };
}

function resolveParameter({ key, position }: Parameter, context: Context): Labelled {
  const expr = context.environment.parameters.get(key);
  const name = typeof key === 'string' ? `:${key}` : `? number ${key + 1}`;
  if (!expr) throw analysisError('UNBOUND_SQL_PARAMETER', { name }, { position });
  return expr.kind === 'literal' ? constant(expr, context) : { expr, label: name };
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
      return constant(typedLiteral(syntax, context.environment.timeZone), context);
    case 'parameter':
      return resolveParameter(syntax, context);
    case 'name':
      return resolveName(syntax, context);
    case 'alias':
      return { expr: resolve(syntax.operand, context).expr, label: syntax.names.join(', ') };
    case 'cast':
      return resolveCast(syntax, resolve(syntax.operand, context));
    case 'operator':
      return applyFunction(syntax.name, resolveArguments(syntax.args, context, resolve), position);
    case 'function':
      return resolveFunction(syntax, context, resolve);
    case 'star':
      throw analysisError('INVALID_USAGE_OF_STAR_OR_REGEX', {}, { position });
    case 'interval':
      throw unsupported('The type INTERVAL', position);
    case 'row':
      throw unsupported('A row of values as one value', position);
    case 'lambda':
      throw unsupported('A lambda', position);
    case 'subquery':
      throw unsupported('A subquery in an expression', position);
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
  return resolve(syntax, context);
}
