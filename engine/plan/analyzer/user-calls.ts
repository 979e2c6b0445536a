import { unsupported } from '../../errors/error.ts';
import type { FunctionCall } from '../../sql/syntax.ts';
import type { UserFunction } from '../../udf/body.ts';
import { TRUE } from '../expressions.ts';
import { resolveArguments } from './arguments.ts';
import { expectBoolean } from './conditions.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { analysisError, quotedName } from './errors.ts';

function checkClauses(call: FunctionCall, user: UserFunction): void {
  if (call.argumentNames?.some((name) => name !== undefined))
    throw unsupported(`Naming the arguments of ${user.name}`, call.position);

  const ofAggregates = user.partial ? {} : { FILTER: call.filter, OVER: call.over };
  const written = {
    'WITHIN GROUP': call.withinGroup,
    'IGNORE NULLS': call.ignoreNulls,
    DISTINCT: call.distinct,
    ...ofAggregates,
  };
  const [clause] = Object.entries(written).find(([, given]) => given) ?? [];
  if (clause === undefined) return;
  const details = { name: quotedName([user.name]), clause };
  throw analysisError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', details, { position: call.position });
}

export function resolveUserCall(call: FunctionCall, user: UserFunction, context: Context, resolve: Resolve): Labelled {
  checkClauses(call, user);
  const { args: written, filter, over, position } = call;
  const callOf = (args: readonly Labelled[]): Labelled => ({
    expr: {
      kind: 'call',
      name: '$user',
      user,
      args: args.map(({ expr }) => expr),
      type: user.type,
      nullable: true,
      ansi: true,
    },
    label: `${user.name}(${args.map(({ label }) => label).join(', ')})`,
  });
  if (!user.partial) return callOf(resolveArguments(written, context, resolve));

  const scopes = over ? context.scopes : (context.aggregateScopes ?? context.scopes);
  const counts = filter ? expectBoolean(resolve(filter, { ...context, scopes }), position) : TRUE;
  const args = [{ kind: 'resolved', expr: counts } as const, ...written];
  const partial: FunctionCall = { kind: 'function', name: user.name, user: user.partial, args, position };
  const states = resolve({ kind: 'function', name: 'collect_list', args: [partial], over, position }, context);
  return {
    expr: callOf([states]).expr,
    label: callOf(resolveArguments(written, { ...context, scopes }, resolve)).label,
  };
}
